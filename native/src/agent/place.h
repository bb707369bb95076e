// What the app needs to know of a folder's surroundings, and cannot ask its own system.
#pragma once

#include "wire.h"

namespace dirscope::agent {

// The frame that has the folder's real path, its volume's space, and the system's table of mounts.
// It can hang, as any call on a dead mount does.
std::string encodePlace(uint32_t requestId, const std::string& path);

}  // namespace dirscope::agent
