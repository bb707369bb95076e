// The records that getattrlistbulk(2) returns. Nothing here calls the system or needs its headers,
// so it is tested on any platform. macos.cc checks these numbers against Apple's.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "../core/listing.h"

namespace dirscope::macos {

enum CommonAttribute : uint32_t {
  kName = 0x1,
  kDevice = 0x2,
  kObjectType = 0x8,
  kCreated = 0x200,
  kModified = 0x400,
  kAccessMask = 0x20000,
  kFlags = 0x40000,
  kFileId = 0x2000000,
  kError = 0x20000000,
  kReturned = 0x80000000,
};

enum FolderAttribute : uint32_t {
  kMountStatus = 0x4,
  kFolderAllocated = 0x8,
  kFolderLength = 0x20,
};

enum FileAttribute : uint32_t { kLinkCount = 0x1, kFileAllocated = 0x4, kFileLength = 0x200 };

// What to ask for. Without the object type, the kernel quietly falls back to one entry at a time.
constexpr uint32_t kCommonWanted = kName | kDevice | kObjectType | kCreated | kModified |
                                   kAccessMask | kFlags | kFileId | kError | kReturned;
constexpr uint32_t kFolderWanted = kMountStatus | kFolderAllocated | kFolderLength;
constexpr uint32_t kFileWanted = kLinkCount | kFileAllocated | kFileLength;

constexpr uint32_t kHiddenFlag = 0x8000;
constexpr uint32_t kDatalessFlag = 0x40000000;

struct Record {
  std::string_view name;  // Points into the buffer.
  Entry entry;            // All but its name and its error.
  int errorNumber = 0;
  bool isComplete = false;  // Otherwise the file system left out something that a total needs.
};

// Takes the first record off `buffer`. False if it is malformed. Never reads outside the buffer.
bool takeRecord(std::string_view& buffer, Record& record);

uint8_t flagsFrom(uint32_t systemFlags);

// Whether bulk reads can be trusted, judged by holding their first files against fstatat. A file
// may change between the two calls, so it takes several that differ, and none that agrees, to say
// no.
class BulkTrust {
 public:
  bool isUndecided() const { return !hasAgreed_ && !isBroken(); }
  bool isBroken() const { return !hasAgreed_ && differing_ >= kMaxDiffering; }

  // Returns whether the two agree.
  bool check(const Entry& parsed, const Entry& truth);

 private:
  static constexpr unsigned kMaxDiffering = 5;

  std::atomic<bool> hasAgreed_{false};
  std::atomic<unsigned> differing_{0};
};

}  // namespace dirscope::macos
