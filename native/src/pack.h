// Turns listings into the columns of shared/batch.ts.
#pragma once

#include <napi.h>

#include <vector>

#include "listing.h"

namespace dirscope {

// The result is a `Packed` of native/backend.ts. Everything is copied into buffers that V8 made,
// because Electron forbids external ones.
Napi::Object pack(Napi::Env env, const std::vector<Listing>& listings, bool withCreated);

}  // namespace dirscope
