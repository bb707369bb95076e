// Reading what files hold: hashing them, comparing them, and having them share their blocks.
// native/engine/contents.ts is the TypeScript side, and describes the requests and the results.
#pragma once

#include <array>
#include <memory>
#include <string>

#include "byte_source.h"
#include "platform.h"

namespace dirscope {

struct FileRange {
  std::string path;
  std::string otherPath;
  uint64_t size = 0;
  uint64_t start = 0;
  uint64_t length = 0;
  uint64_t tail = 0;
};

// native/backends/addon/contents.ts reads these bytes as they are.
struct RangeResult {
  std::array<uint8_t, 16> hash{};
  std::array<uint8_t, 8> version{};
  Error error = Error::None;
  bool isRecent = false;
};
static_assert(sizeof(RangeResult) == 26);

// What changes when a file is written to or replaced. Times are in nanoseconds since 1970.
struct FileState {
  uint64_t inode = 0;
  uint64_t size = 0;
  uint64_t modified = 0;
  uint64_t changed = 0;  // Unlike `modified`, no program can set it back.
};

// A regular file, open for reading.
class OpenFile : public ByteSource {
 public:
  virtual Error state(FileState& state) const = 0;

  // How many bytes from `offset` on are a hole, which reads as zeros. 0 if that is unknown.
  virtual uint64_t holeAt(uint64_t offset) const = 0;

  // -1 where the system has no descriptors.
  virtual int descriptor() const { return -1; }

  FileState opened;  // Its state when it was opened.
};

// The `version` that `compareRange` gives for two files in these states.
std::string versionOfPair(const FileState& file, const FileState& other);

// Whether the file has changed so lately that a further write might leave its state as it is.
bool isRecent(const FileState& state);

// Of the range, this takes only `start` and `length`.
Error compareOpenFiles(const OpenFile& file, const OpenFile& other, const FileRange& range,
                       RangeResult& result);

// As `compareRange`, where `otherPath` lies below a root of its own.
RangeResult compareAcross(const OpenRoot& root, const OpenRoot& otherRoot, const FileRange& range);

RangeResult hashRange(const OpenRoot& root, const FileRange& range);
RangeResult compareRange(const OpenRoot& root, const FileRange& range);
RangeResult shareRange(const OpenRoot& root, const FileRange& range);

namespace platform {

// Follows no link, and refuses a cloud placeholder and whatever is not a regular file.
Error openFile(const OpenRoot& root, const std::string& path, std::unique_ptr<OpenFile>& file);

// Has the kernel compare a range of two files, and share it if it is equal. Only Linux can.
#ifdef __linux__
Error shareBlocks(const OpenFile& file, const OpenFile& source, uint64_t start, uint64_t length);
#else
inline Error shareBlocks(const OpenFile&, const OpenFile&, uint64_t, uint64_t) {
  return Error::Unsupported;
}
#endif

}  // namespace platform
}  // namespace dirscope
