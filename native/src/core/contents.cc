#include "contents.h"

#include <algorithm>
#include <chrono>
#include <cstring>

// On x64 the library picks AVX2 at run time, which hashes twice as fast. MinGW cannot align the
// stack for that.
#if defined(__x86_64__) && !defined(_WIN32)
#define XXH_DISPATCH_AVX512 0
#include <xxh_x86dispatch.c>
constexpr auto updateHash = XXH3_128bits_update_dispatch;
#else
#define XXH_INLINE_ALL
#include <xxhash.h>
constexpr auto updateHash = XXH3_128bits_update;
#endif

namespace dirscope {
namespace {

// Small enough to stay in the processor's cache between reading and hashing.
constexpr uint64_t kBufferBytes = 112 * 1024;

// On the heap, since a thread's stack has only 128 KiB with musl.
class Buffer {
 public:
  char* data() { return bytes_.get(); }

 private:
  const std::unique_ptr<char[]> bytes_{new char[kBufferBytes]};
};

// FAT's times move in steps of two seconds.
constexpr std::chrono::seconds kCoarsestClockTick{2};

bool operator==(const FileState& left, const FileState& right) {
  return std::memcmp(&left, &right, sizeof left) == 0;
}

Error openWithSize(const OpenRoot& root, const std::string& path, uint64_t size,
                   std::unique_ptr<OpenFile>& file) {
  const Error error = platform::openFile(root, path, file);
  return error == Error::None && file->opened.size != size ? Error::Unstable : error;
}

Error checkUnchanged(const OpenFile& file) {
  FileState now;
  const Error error = file.state(now);
  return error == Error::None && !(now == file.opened) ? Error::Unstable : error;
}

// Calls `step(offset, length)` for each buffer's worth of a range, until one gives an error. It
// skips the pieces that `holeAt(offset)` covers whole.
template <typename HoleAt, typename Step>
Error forEachPiece(uint64_t start, uint64_t length, HoleAt holeAt, Step step) {
  for (uint64_t done = 0; done < length; done += kBufferBytes) {
    const uint64_t hole = holeAt(start + done);
    if (hole >= length - done) break;
    done += hole / kBufferBytes * kBufferBytes;

    const Error error =
        step(start + done, static_cast<size_t>(std::min(length - done, kBufferBytes)));
    if (error != Error::None) return error;
  }
  return Error::None;
}

bool isAllZeros(const char* bytes, size_t length) {
  return bytes[0] == 0 && std::memcmp(bytes, bytes + 1, length - 1) == 0;
}

Error hashOpenFile(const OpenFile& file, const FileRange& range, RangeResult& result) {
  Buffer buffer;
  XXH3_state_t hasher;
  XXH3_128bits_reset(&hasher);

  // A piece of zeros adds nothing, so a hole gives the same hash as zeros that were written out.
  const auto holeAt = [&](uint64_t offset) { return file.holeAt(offset); };
  const auto hashPiece = [&](uint64_t offset, size_t length) {
    const Error error = file.read(offset, buffer.data(), length);
    if (error != Error::None || isAllZeros(buffer.data(), length)) return error;

    updateHash(&hasher, &offset, sizeof offset);
    updateHash(&hasher, buffer.data(), length);
    return error;
  };
  Error error = forEachPiece(range.start, range.length, holeAt, hashPiece);
  if (error == Error::None) {
    error = forEachPiece(range.size - range.tail, range.tail, holeAt, hashPiece);
  }
  if (error != Error::None) return error;

  const XXH128_hash_t hash = XXH3_128bits_digest(&hasher);
  const XXH64_hash_t version = XXH3_64bits(&file.opened, sizeof file.opened);
  std::memcpy(result.hash.data(), &hash, sizeof hash);
  std::memcpy(result.version.data(), &version, sizeof version);
  result.isRecent = isRecent(file.opened);
  return checkUnchanged(file);
}

// Opens both files of a range, which must be two different files, and calls `use` with them.
template <typename Use>
RangeResult withBothFiles(const OpenRoot& root, const OpenRoot& otherRoot, const FileRange& range,
                          Use use) {
  std::unique_ptr<OpenFile> file, other;
  RangeResult result;
  Error& error = result.error;

  error = openWithSize(root, range.path, range.size, file);
  if (error == Error::None) error = openWithSize(otherRoot, range.otherPath, range.size, other);
  if (error == Error::None) {
    // Devices are not compared, since a FUSE mount or a share shows a file under another one.
    error = file->opened == other->opened ? Error::SameFile : use(*file, *other, result);
  }
  return result;
}

}  // namespace

bool isRecent(const FileState& state) {
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  return std::chrono::nanoseconds(state.changed) > now - kCoarsestClockTick;
}

Error compareOpenFiles(const OpenFile& file, const OpenFile& other, const FileRange& range,
                       RangeResult& result) {
  versionOfPair(file.opened, other.opened)
      .copy(reinterpret_cast<char*>(result.version.data()), result.version.size());
  result.isRecent = isRecent(file.opened) || isRecent(other.opened);

  Buffer left, right;
  const auto holeInBoth = [&](uint64_t offset) {
    const uint64_t hole = file.holeAt(offset);
    return hole == 0 ? 0 : std::min(hole, other.holeAt(offset));
  };
  const auto comparePiece = [&](uint64_t offset, size_t length) {
    Error failure = file.read(offset, left.data(), length);
    if (failure == Error::None) failure = other.read(offset, right.data(), length);
    if (failure != Error::None) return failure;
    return std::memcmp(left.data(), right.data(), length) == 0 ? Error::None : Error::Differs;
  };

  Error error = forEachPiece(range.start, range.length, holeInBoth, comparePiece);
  if (error == Error::None) error = checkUnchanged(file);
  return error == Error::None ? checkUnchanged(other) : error;
}

std::string versionOfPair(const FileState& file, const FileState& other) {
  const FileState both[] = {file, other};
  const XXH64_hash_t version = XXH3_64bits(both, sizeof both);
  return {reinterpret_cast<const char*>(&version), sizeof version};
}

RangeResult hashRange(const OpenRoot& root, const FileRange& range) {
  std::unique_ptr<OpenFile> file;
  RangeResult result;
  result.error = openWithSize(root, range.path, range.size, file);
  if (result.error == Error::None) result.error = hashOpenFile(*file, range, result);
  return result;
}

RangeResult compareRange(const OpenRoot& root, const FileRange& range) {
  return compareAcross(root, root, range);
}

RangeResult compareAcross(const OpenRoot& root, const OpenRoot& otherRoot, const FileRange& range) {
  return withBothFiles(root, otherRoot, range,
                       [&](const OpenFile& file, const OpenFile& other, RangeResult& result) {
                         return compareOpenFiles(file, other, range, result);
                       });
}

RangeResult shareRange(const OpenRoot& root, const FileRange& range) {
  return withBothFiles(root, root, range,
                       [&](const OpenFile& file, const OpenFile& other, RangeResult&) {
                         return platform::shareBlocks(file, other, range.start, range.length);
                       });
}

}  // namespace dirscope
