// Finding the volume that a path is on, and whether a watch may keep it open.
#pragma once

#include <optional>
#include <string>

namespace dirscope::windows {

struct Volume {
  std::wstring top;  // With the long prefix, and a backslash at the end.
  bool isShare = false;
  bool isMountedInFolder = false;
};

// Takes a path with the long prefix and no links. Nothing if the volume is not found, or might be
// one that can be ejected: an open handle would block that. It can block like a read.
std::optional<Volume> findVolumeToWatch(const std::wstring& path);

}  // namespace dirscope::windows
