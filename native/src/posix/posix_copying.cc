// Copying entries on Linux and macOS. No link is followed, and no entry is replaced.
#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>

#include "posix_details.h"
#include "posix_state.h"

namespace dirscope {
namespace {

using namespace posix;

// O_NONBLOCK, in case the name has become a pipe's.
constexpr int kOpenFlags = O_NONBLOCK | O_NOCTTY | O_CLOEXEC;

// Small enough to stay in the processor's cache between reading and writing.
constexpr uint64_t kBufferBytes = 256 * 1024;

// From this size on, a file is written out while the next part is copied.
constexpr uint64_t kLargeFileBytes = 1024 * 1024;

Error toCopyError(int number) {
  if (number == EEXIST) return Error::NameTaken;
  if (number == EROFS) return Error::ReadOnly;
  if (number == ENOSPC || number == EDQUOT) return Error::NoSpace;
  if (number == EFBIG) return Error::TooLarge;

  const bool isRefused =
      number == EINVAL || number == EILSEQ || number == ENOTSUP || number == ENOSYS;
  return isRefused ? Error::Unsupported : toError(number);
}

// Takes 0 or an error number.
CopyResult resultAtCopy(int failure) {
  return failure ? failedAtCopy(toCopyError(failure)) : CopyResult{};
}

int failureOf(long returned) { return returned < 0 ? errno : 0; }

int holdParent(const OpenRoot& root, const std::string& path, HeldEntry& entry) {
  auto [folder, name] = splitPath(path);
  entry.folder = openToTraverse(root, folder);
  entry.name = std::move(name);
  return entry.folder.failure();
}

Descriptor openToRead(const OpenRoot& root, const std::string& path) {
#ifdef O_NOATIME
  // Only a file's owner may ask for that.
  Descriptor file = openBelow(root, path, O_RDONLY | kOpenFlags | O_NOATIME, false);
  if (file.failure() != EPERM) return file;
#endif
  return openBelow(root, path, O_RDONLY | kOpenFlags, false);
}

Error hold(const OpenRoot& root, const std::string& path, Type type, HeldEntry& entry) {
  int failure = 0;
  if (type == Type::File || type == Type::Directory) {
    entry.opened = openToRead(root, path);
    failure = entry.opened.failure();
  } else {
    failure = holdParent(root, path, entry);
  }
#ifdef __APPLE__
  if (!failure && type == Type::Symlink) {
    entry.opened = Descriptor(
        openat(entry.folder.get(), entry.name.c_str(), O_RDONLY | O_SYMLINK | kOpenFlags));
    failure = entry.opened.failure();
  }
#endif

  if (!failure) failure = readStatus(entry);
  if (failure) return toError(failure);
  return typeFromMode(entry.status.st_mode) == type ? Error::None : Error::Unstable;
}

// Some file systems cannot flush a folder, and have nothing to flush then.
int flush(const Descriptor& entry) {
  const int failure = failureOf(fsync(entry.get()));
  return failure == EINVAL || failure == ENOTSUP ? 0 : failure;
}

// Starts writing a range out, and waits for what lies before it. So a slow drive holds the copy
// back, whose progress would otherwise be that of filling the cache.
int writeBehind([[maybe_unused]] int file, [[maybe_unused]] off_t start,
                [[maybe_unused]] off_t end) {
#ifdef __linux__
  constexpr unsigned kAndWait =
      SYNC_FILE_RANGE_WAIT_BEFORE | SYNC_FILE_RANGE_WRITE | SYNC_FILE_RANGE_WAIT_AFTER;
  sync_file_range(file, start, end - start, SYNC_FILE_RANGE_WRITE);
  const int failure = start > 0 ? failureOf(sync_file_range(file, 0, start, kAndWait)) : 0;
  if (failure == EIO || failure == ENOSPC || failure == EDQUOT) return failure;
#endif
  return 0;
}

// The first run of data from `offset` on. Where the system cannot tell, that is all the rest.
std::pair<off_t, off_t> nextData(int file, off_t offset, off_t size) {
  off_t start = offset;
  // From within data, macOS seeks to the next run of data, so this first asks for a hole.
  if (lseek(file, offset, SEEK_HOLE) == offset) {
    start = lseek(file, offset, SEEK_DATA);
    if (start < 0) return {errno == ENXIO ? size : offset, size};
  }
  const off_t end = lseek(file, start, SEEK_HOLE);
  return {std::min(start, size), end > start ? std::min(end, size) : size};
}

CopyResult copyBytes(int original, int copy, off_t start, off_t end) {
  static thread_local const std::unique_ptr<char[]> buffer(new char[kBufferBytes]);

  for (off_t offset = start; offset < end;) {
    const auto wanted = std::min(static_cast<uint64_t>(end - offset), kBufferBytes);
    const ssize_t count = pread(original, buffer.get(), wanted, offset);
    if (count == 0) return failedAtOriginal(Error::Unstable);
    if (count < 0 && errno != EINTR) return failedAtOriginal(toError(errno));
    if (count < 0) continue;

    // What a short write leaves over is read again, and the next write then says why.
    const ssize_t written = pwrite(copy, buffer.get(), static_cast<size_t>(count), offset);
    if (written == 0) return failedAtCopy(Error::NoSpace);
    if (written < 0 && errno != EINTR) return resultAtCopy(errno);
    if (written > 0) offset += written;
  }
  return {};
}

// Copies up to `step.length` bytes of data. The holes between them do not count.
CopyResult copyRange(const HeldEntry& original, int copy, const CopyStep& step) {
  const auto size = static_cast<off_t>(step.size);
  const bool skipsHoles = step.skipsHoles && mayHaveHoles(original.status);
  auto offset = static_cast<off_t>(step.start);

  for (auto left = static_cast<off_t>(step.length); left > 0 && offset < size;) {
    const auto [start, end] =
        skipsHoles ? nextData(original.opened.get(), offset, size) : std::pair(offset, size);
    offset = std::min(end, start + left);
    left -= offset - start;

    const CopyResult result = copyBytes(original.opened.get(), copy, start, offset);
    if (result.error != Error::None) return result;
  }

  int failure = skipsHoles && offset == size ? failureOf(ftruncate(copy, size)) : 0;
  if (!failure && step.size >= kLargeFileBytes)
    failure = writeBehind(copy, static_cast<off_t>(step.start), offset);

  CopyResult result = resultAtCopy(failure);
  result.reached = static_cast<double>(offset);
  return result;
}

CopyResult copyFile(const HeldEntry& original, HeldEntry& copy, const CopyStep& step) {
  if (static_cast<uint64_t>(original.status.st_size) != step.size)
    return failedAtOriginal(Error::Unstable);

  const int flags = O_WRONLY | O_NOFOLLOW | kOpenFlags | (step.start == 0 ? O_CREAT | O_EXCL : 0);
  copy.opened = Descriptor(openat(copy.folder.get(), copy.name.c_str(), flags, 0600));
  if (!copy.opened) return resultAtCopy(copy.opened.failure());

  CopyResult result = copyRange(original, copy.opened.get(), step);
  if (result.error != Error::None) return result;

  versionOfPair(stateOf(original.status), {})
      .copy(result.originalVersion.data(), result.originalVersion.size());

  const bool isWhole = result.reached == static_cast<double>(step.size);
  if (isWhole) result.lost = applyDetails(original, copy, step.mode);
  int failure = isWhole && step.flushes ? flush(copy.opened) : 0;

  // A server may tell of a failed write only when the file is closed.
  if (!failure) failure = failureOf(close(copy.opened.release()));
  return failure ? resultAtCopy(failure) : result;
}

CopyResult copyLink(const HeldEntry& original, const HeldEntry& copy) {
  char target[PATH_MAX + 1] = {};
  if (readlinkat(original.folder.get(), original.name.c_str(), target, PATH_MAX) < 0) {
    return failedAtOriginal(toError(errno));
  }
  return resultAtCopy(failureOf(symlinkat(target, copy.folder.get(), copy.name.c_str())));
}

CopyResult copySpecial([[maybe_unused]] const HeldEntry& original,
                       [[maybe_unused]] const HeldEntry& copy) {
#ifdef __linux__
  const mode_t mode = (original.status.st_mode & S_IFMT) | 0600;
  return resultAtCopy(
      failureOf(mknodat(copy.folder.get(), copy.name.c_str(), mode, original.status.st_rdev)));
#else
  // macOS has no mknodat before version 13.
  return failedAtCopy(Error::Unsupported);
#endif
}

double largestSizeOf(int file) {
#ifdef __APPLE__
  const long bits = fpathconf(file, _PC_FILESIZEBITS);
  if (bits >= 32 && bits <= 33) return UINT32_MAX;
#endif
  // Linux refuses to seek past what the file system can hold. Seeking writes nothing.
  off_t largest = 0;
  for (off_t step = off_t{1} << 52; step > 0; step /= 2) {
    if (lseek(file, largest + step, SEEK_SET) >= 0) largest += step;
  }
  return static_cast<double>(largest);
}

}  // namespace

CopyResult platform::inspectOriginal(const CopyRoots& roots, const CopyStep& step) {
  HeldEntry original;
  CopyResult result = failedAtOriginal(hold(roots.from, step.from, step.type, original));
  if (result.error == Error::None) result.signature = signatureOf(original);
  return result;
}

CopyResult platform::copyEntry(const CopyRoots& roots, const CopyStep& step) {
  HeldEntry original, copy;
  if (const int failure = holdParent(roots.to, step.to, copy)) return resultAtCopy(failure);
  if (step.type == Type::Directory)
    return resultAtCopy(failureOf(mkdirat(copy.folder.get(), copy.name.c_str(), 0700)));

  const Error error = hold(roots.from, step.from, step.type, original);
  if (error != Error::None) return failedAtOriginal(error);
  if (step.type == Type::File) return copyFile(original, copy, step);

  const CopyResult made =
      step.type == Type::Symlink ? copyLink(original, copy) : copySpecial(original, copy);
  return made.error == Error::None ? copyDetails(roots, step) : made;
}

CopyResult platform::copyDetails(const CopyRoots& roots, const CopyStep& step) {
  HeldEntry original, copy;
  if (const Error error = hold(roots.from, step.from, step.type, original); error != Error::None) {
    return failedAtOriginal(error);
  }
  if (const Error error = hold(roots.to, step.to, step.type, copy); error != Error::None) {
    return failedAtCopy(error);
  }

  const uint8_t lost = applyDetails(original, copy, step.mode);
  CopyResult result = resultAtCopy(step.flushes && copy.opened ? flush(copy.opened) : 0);
  result.lost = lost;
  return result;
}

CopyResult platform::linkCopy(const CopyRoots& roots, const CopyStep& step) {
  HeldEntry first, second;
  int failure = holdParent(roots.to, step.from, first);
  if (!failure) failure = holdParent(roots.to, step.to, second);
  if (failure) return resultAtCopy(failure);

  return resultAtCopy(failureOf(
      linkat(first.folder.get(), first.name.c_str(), second.folder.get(), second.name.c_str(), 0)));
}

CopyResult platform::flushFolder(const CopyRoots& roots, const CopyStep& step) {
  const Descriptor folder = openFolder(roots.to, step.to, false);
  if (!folder) return resultAtCopy(folder.failure());
#ifdef __APPLE__
  // Only this empties the drive's own cache, which also holds the files that fsync has sent it.
  if (fcntl(folder.get(), F_FULLFSYNC) == 0) return {};
#endif
  return resultAtCopy(flush(folder));
}

CopyResult platform::flushVolume([[maybe_unused]] const CopyRoots& roots,
                                 [[maybe_unused]] const CopyStep& step) {
#ifdef __linux__
  const Descriptor folder = openFolder(roots.to, step.to, false);
  return resultAtCopy(folder ? failureOf(syncfs(folder.get())) : folder.failure());
#else
  return failedAtCopy(Error::Unsupported);
#endif
}

CopyResult platform::tryLimits(const CopyRoots& roots, const CopyStep& step) {
  const Descriptor file = openBelow(roots.to, step.to, O_WRONLY | kOpenFlags, false);
  if (!file) return resultAtCopy(file.failure());

  constexpr off_t kHoleBytes = 1024 * 1024;
  struct stat status;
  const bool hasHole = ftruncate(file.get(), kHoleBytes) == 0 && fstat(file.get(), &status) == 0 &&
                       status.st_blocks * 512 < kHoleBytes;

  CopyResult result;
  result.lost = hasHole ? 0 : kLostHoles;
  result.reached = largestSizeOf(file.get());
  return result;
}

void platform::forgetCached([[maybe_unused]] const OpenRoot& root,
                            [[maybe_unused]] const std::string& path) {
#ifdef __linux__
  const Descriptor file = openToRead(root, path);
  if (!file) return;
  posix_fadvise(file.get(), 0, 0, POSIX_FADV_DONTNEED);
  posix_fadvise(file.get(), 0, kLargeFileBytes, POSIX_FADV_WILLNEED);
#endif
}

}  // namespace dirscope
