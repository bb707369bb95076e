// One read from start to finish, on whichever thread calls it.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "file_table.h"
#include "folder_watcher.h"
#include "order.h"
#include "platform.h"
#include "request.h"

namespace dirscope {

// A root folder that is opened lazily by its first read, because opening can hang like any call.
class LazyRoot {
 public:
  explicit LazyRoot(std::string path) : path_(std::move(path)) {}

  Error open();

  // Null until `open` has succeeded. Never blocks.
  const OpenRoot* opened() const { return isOpen_ ? opened_.get() : nullptr; }

 private:
  const std::string path_;
  std::mutex opening_;
  std::unique_ptr<OpenRoot> opened_;
  std::atomic<bool> isOpen_{false};
};

struct ReadConfig {
  std::shared_ptr<LazyRoot> root;  // Null where there is only a table.
  std::shared_ptr<FileTable> table;
  std::shared_ptr<FolderWatcher> watcher;  // For targets with a watch key.
  ReadOptions options;
  bool self = false;  // Describe each path instead of listing it.
  bool sorted = true;
  bool summed = false;
  std::vector<std::string> prefilter;
  CaseTable lowerCase;

  // Overwrites `listing`. After a failure it has an error and no entries.
  void read(const Target& target, Progress& progress, Listing& listing) const;
};

}  // namespace dirscope
