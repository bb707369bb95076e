// The steps of copying entries to another volume, each of a bounded size. native/engine/copying.ts
// is the TypeScript side. It decides on the steps and their order, and describes the fields.
#pragma once

#include <array>
#include <string>

#include "platform.h"

namespace dirscope {

// A step's `from` lies below the first, and its `to` below the second.
struct CopyRoots {
  const OpenRoot& from;
  const OpenRoot& to;
};

struct CopyStep {
  std::string from;
  std::string to;
  Type type = Type::Other;
  uint64_t size = 0;
  uint64_t start = 0;
  uint64_t length = 0;
  uint32_t mode = 0;
  bool skipsHoles = false;
  bool flushes = false;
};

// These mirror `Lost` in native/engine/copying.ts.
enum Lost : uint8_t {
  kLostOwner = 1,
  kLostMode = 2,
  kLostTime = 4,
  kLostAttributes = 8,
  kLostHoles = 16,
  kLostEncryption = 32,
};

// native/backends/addon/copying.ts reads these bytes as they are.
struct CopyResult {
  double reached = 0;
  std::array<char, 8> version{};
  std::array<char, 8> originalVersion{};
  uint32_t signature = 0;
  Error error = Error::None;
  bool isAtCopy = false;
  uint8_t lost = 0;
  bool isRecent = false;
};
static_assert(sizeof(CopyResult) == 32);

inline CopyResult failedAtOriginal(Error error) {
  CopyResult result;
  result.error = error;
  return result;
}

inline CopyResult failedAtCopy(Error error) {
  CopyResult result = failedAtOriginal(error);
  result.isAtCopy = true;
  return result;
}

// A path's folder, and its last name.
std::pair<std::string, std::string> splitPath(const std::string& path);

CopyResult compareCopy(const CopyRoots& roots, const CopyStep& step);

namespace platform {

CopyResult inspectOriginal(const CopyRoots& roots, const CopyStep& step);
CopyResult copyEntry(const CopyRoots& roots, const CopyStep& step);
CopyResult copyDetails(const CopyRoots& roots, const CopyStep& step);
CopyResult linkCopy(const CopyRoots& roots, const CopyStep& step);
CopyResult flushFolder(const CopyRoots& roots, const CopyStep& step);
CopyResult flushVolume(const CopyRoots& roots, const CopyStep& step);
CopyResult tryLimits(const CopyRoots& roots, const CopyStep& step);

// Drops a flushed file from the cache, so that it is next read from the disk. Where it can, it
// starts that reading without waiting for it.
void forgetCached(const OpenRoot& root, const std::string& path);

}  // namespace platform
}  // namespace dirscope
