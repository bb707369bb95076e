// An NTFS volume's files, arranged into folders, so that they can be listed like those on a disk.
#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "ntfs_files.h"

namespace dirscope::ntfs {

struct TableOptions {
  View view = View::WholeVolume;
  uint32_t device = 0;  // What its entries give as their device.
  unsigned threads = 1;
};

// It does not change once it is loaded, so any number of threads may then read it.
class Table {
 public:
  explicit Table(TableOptions options) : options_(options) {}

  // `Error::Unsupported` if the source is not NTFS, and `Error::Unstable` if it ends too early.
  Error load(const ByteSource& source, Progress& progress);

  // As `platform::readFolder`.
  Error readFolder(std::string_view path, const ReadOptions& options, Listing& listing) const;

  void describeRoot(Listing& listing) const;

 private:
  struct Child {
    std::string_view name;
    uint32_t record;
  };

  // A subfolder's parent and name.
  using FolderKey = std::pair<uint32_t, std::string_view>;
  struct FolderKeyHash {
    size_t operator()(const FolderKey& key) const {
      return std::hash<std::string_view>()(key.second) + key.first;
    }
  };

  void groupByFolder();
  void fill(uint32_t record, Entry& entry) const;

  const TableOptions options_;
  Files files_;
  uint32_t orphansFolder_ = 0;
  std::vector<Child> children_;       // Those of one folder follow each other.
  std::vector<uint32_t> firstChild_;  // By record. The next record's marks the end.
  std::unordered_map<FolderKey, uint32_t, FolderKeyHash> folders_;
};

// Only a damaged table has a name twice in one folder. This keeps the first, with an error. The
// listing must be sorted.
void dropRepeatedNames(Listing& listing);

}  // namespace dirscope::ntfs
