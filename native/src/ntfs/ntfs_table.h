// An NTFS volume's files, arranged into folders, so that they can be listed like those on a disk.
#pragma once

#include <string>
#include <string_view>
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

  // As `platform::readFolder`. In `View::Listings`, a folder that it cannot vouch for is not found.
  Error readFolder(std::string_view path, const ReadOptions& options, Listing& listing) const;

  void describeRoot(Listing& listing) const;

 private:
  struct Child {
    const char* nameStart;
    uint16_t nameLength;
    bool isFolder;
    uint32_t record;

    std::string_view name() const { return {nameStart, nameLength}; }
  };

  const Child* findSubfolder(uint32_t folder, std::string_view name) const;
  void groupByFolder();
  void fill(uint32_t record, Entry& entry) const;

  const TableOptions options_;
  Files files_;
  uint32_t orphansFolder_ = 0;
  std::vector<Child> children_;  // Folder by folder. In each, the subfolders come first, by name.
  std::vector<uint32_t> firstChild_;  // By record. The next record's marks the end.
};

// A table that is damaged or changing may have a name twice in one folder. This keeps the first,
// with an error, and returns whether there was any. The listing must be sorted.
bool dropRepeatedNames(Listing& listing);

}  // namespace dirscope::ntfs
