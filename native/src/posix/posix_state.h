// What a file's status says of its contents.
#pragma once

#include <sys/stat.h>

#include "../core/contents.h"

namespace dirscope::posix {

inline uint64_t toNanoseconds(const timespec& time) {
  return static_cast<uint64_t>(time.tv_sec) * 1000000000 + static_cast<uint64_t>(time.tv_nsec);
}

inline FileState stateOf(const struct stat& status) {
  FileState state;
  state.inode = status.st_ino;
  state.size = static_cast<uint64_t>(status.st_size);
#ifdef __APPLE__
  state.modified = toNanoseconds(status.st_mtimespec);
  state.changed = toNanoseconds(status.st_ctimespec);
#else
  state.modified = toNanoseconds(status.st_mtim);
  state.changed = toNanoseconds(status.st_ctim);
#endif
  return state;
}

inline bool mayHaveHoles(const struct stat& status) {
#ifdef __APPLE__
  // A compressed file keeps its data elsewhere, and can pass for one hole.
  if (status.st_flags != 0) return false;
#endif
  return status.st_blocks * 512 < status.st_size;
}

}  // namespace dirscope::posix
