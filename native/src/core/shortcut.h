// The system resolves a path one name at a time, so reading a chain of folders from its top would
// take quadratic time. A thread therefore holds a folder open a little above the deep one that it
// is reading, and resolves only the rest of the path.
#pragma once

#include <memory>
#include <string>

#include "platform.h"

namespace dirscope {

// It belongs to one thread.
class Shortcut {
 public:
  struct Way {
    const OpenRoot& from;
    std::string path;
  };

  // The same folder as `path` below `root`, by a short way if there is one. No link is followed.
  // The first `sharedBytes` of the path are known to be those of the path before.
  Way to(const OpenRoot& root, const std::string& path, size_t sharedBytes);

  // The folder that is held may have moved, so the next path is resolved from the root.
  void forget() { prefix_.clear(); }

 private:
  std::unique_ptr<OpenRoot> held_;
  std::string prefix_;  // The path of `held_` and a slash, or nothing.
};

}  // namespace dirscope
