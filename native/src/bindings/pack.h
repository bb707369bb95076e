// Turns a batch into the columns of shared/batch.ts.
#pragma once

#include <napi.h>

#include "../core/batch.h"

namespace dirscope {

// The result is a `Packed` of native/engine/backend.ts. Everything is copied into buffers that V8
// made, because Electron forbids external ones.
Napi::Object pack(Napi::Env env, const Batch& batch, bool withCreated);

}  // namespace dirscope
