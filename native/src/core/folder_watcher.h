// Watching folders one by one, where the system works that way. That is Linux, with inotify.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "platform.h"

namespace dirscope {

struct FolderChanges {
  std::vector<uint32_t> keys;  // Of the folders that changed, or that lost their watch.
  bool hasOverflowed = false;  // Events were dropped, so any folder may have changed.
};

// The caller names each folder by a key: a small number above 0. All methods are thread-safe.
class FolderWatcher {
 public:
  virtual ~FolderWatcher() = default;

  // Watches the folder that is at the path now, in place of the key's earlier one. It can block
  // like a read. False if the folder cannot be opened, or no watch is left.
  virtual bool add(const OpenRoot& root, const std::string& path, uint32_t key) = 0;

  virtual void remove(uint32_t key) = 0;

  // What has changed since the last call.
  virtual FolderChanges take() = 0;

  virtual void close() = 0;
};

namespace platform {

// `wake` says that `take` has something. It is called on another thread, never after `close`.
// Null where the system has no such watches, or none to spare.
std::shared_ptr<FolderWatcher> createFolderWatcher(std::function<void()> wake);

}  // namespace platform
}  // namespace dirscope
