#pragma once

#include "../core/freeing.h"
#include "posix.h"

namespace dirscope::posix {

// Each system's own file supplies this. It follows no link, and returns false if it cannot tell.
bool readExtents(int folder, const char* name, std::vector<Extent>& extents);

}  // namespace dirscope::posix
