// Finished reads as a frame. native/backends/agent/decode-reads.ts is the other side.
#pragma once

#include "../core/batch.h"
#include "wire.h"

namespace dirscope::agent {

std::string encodeReads(uint32_t readerId, const Batch& batch);

}  // namespace dirscope::agent
