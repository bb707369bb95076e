// An NTFS volume's file table, which is loaded by its first read, since that takes long.
#pragma once

#include <mutex>
#include <optional>
#include <string>

#include "../ntfs/ntfs_table.h"

namespace dirscope {

class FileTable {
 public:
  // The path is that of an image or a device.
  FileTable(std::string path, ntfs::TableOptions options)
      : path_(std::move(path)), table_(options) {}

  // Loads it only once. Later calls give the same result.
  Error load(Progress& progress);

  // Call only after `load` has succeeded.
  const ntfs::Table& loaded() const { return table_; }

 private:
  const std::string path_;
  ntfs::Table table_;
  std::mutex loading_;
  std::optional<Error> result_;
};

inline Error FileTable::load(Progress& progress) {
  const std::lock_guard lock(loading_);
  if (result_) return *result_;

  // The volume is closed again at once, so that it can be ejected.
  std::unique_ptr<ByteSource> volume;
  const Error error = platform::openVolume(path_, volume);
  result_ = error == Error::None ? table_.load(*volume, progress) : error;
  return *result_;
}

}  // namespace dirscope
