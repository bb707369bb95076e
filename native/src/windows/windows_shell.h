// What Windows' shell knows about removing files: its Recycle Bin, and the registered sync roots.
#pragma once

#include "../core/freeing.h"
#include "windows_entry.h"

namespace dirscope::windows {

// Fills in the facts about the Recycle Bin. The root must be the top of a volume.
void describeRecycleBin(const WindowsRoot& root, VolumeFacts& facts);

}  // namespace dirscope::windows
