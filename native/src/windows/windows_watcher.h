// One recursive watch for a whole tree, through ReadDirectoryChangesW.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "windows_changes.h"

namespace dirscope::windows {

// All methods are thread-safe, and none waits for a drive.
class TreeWatcher {
 public:
  virtual ~TreeWatcher() = default;

  // Whether every change is reported, or else an overflow. False until the watch has begun, and
  // again once it has failed.
  virtual bool isReliable() = 0;

  // What has changed since the last call.
  virtual ChangedFolders take() = 0;

  virtual void close() = 0;
};

// Takes an absolute path with links resolved. `wake` says that `take` has something, or that
// `isReliable` has changed. It is called on another thread, never after `close`. Null if the
// system has no thread to spare.
std::shared_ptr<TreeWatcher> watchTree(const std::string& rootPath, std::function<void()> wake);

}  // namespace dirscope::windows
