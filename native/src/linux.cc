// Linux has no call that returns sizes in bulk: getdents64 lists the names, and statx is called for
// each one, relative to the folder's descriptor.
#include <dirent.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "posix.h"
#include "stat_all.h"

namespace dirscope {
namespace {

// From linux/openat2.h and linux/stat.h, which older build machines lack.
struct OpenHow {
  uint64_t flags;
  uint64_t mode;
  uint64_t resolve;
};
constexpr long kOpenat2 = 437;
constexpr uint64_t kResolveNoSymlinks = 0x04;
constexpr uint64_t kAttributeMountRoot = 0x2000;

constexpr uint64_t kBtrfsSubvolumeInode = 256;
constexpr unsigned kMaxInodeMismatches = 2;

// Enough to give the window priority over the scan. SCHED_IDLE would answer a click 5 ms sooner,
// but on a machine that is busy with other work it makes a scan over ten times slower.
constexpr int kBackgroundNiceness = 10;

// Old kernels lack these calls, and some container filters refuse them.
bool isAvailable(long result) { return result >= 0 || (errno != ENOSYS && errno != EPERM); }

bool hasOpenat2() {
  static const bool available = isAvailable(syscall(kOpenat2, -1, "", nullptr, 0));
  return available;
}

bool hasStatx() {
  static const bool available = isAvailable(syscall(SYS_statx, -1, "", 0, 0, nullptr));
  return available;
}

void copyStatx(const struct statx& status, Entry& entry) {
  entry.type = posix::typeFromMode(status.stx_mode);
  entry.size = status.stx_size;
  entry.allocated = status.stx_blocks * 512;
  entry.inode = status.stx_ino;
  entry.device = static_cast<uint32_t>(makedev(status.stx_dev_major, status.stx_dev_minor));
  entry.mode = status.stx_mode;
  entry.links = status.stx_nlink;
  entry.modified = toMilliseconds(status.stx_mtime.tv_sec, status.stx_mtime.tv_nsec);
  if (status.stx_mask & STATX_BTIME) {
    entry.created = toMilliseconds(status.stx_btime.tv_sec, status.stx_btime.tv_nsec);
  }
}

Error listNames(int folder, size_t bufferSize, Progress& progress, Listing& listing) {
  static thread_local std::vector<char> buffer;
  buffer.resize(bufferSize);

  while (progress.advance()) {
    const long filled = syscall(SYS_getdents64, folder, buffer.data(), bufferSize);
    if (filled == 0) return Error::None;
    if (filled < 0 && errno != EINTR) return posix::toError(errno);

    for (long at = 0; at < filled;) {
      const auto* record = reinterpret_cast<const dirent64*>(buffer.data() + at);
      at += record->d_reclen;
      posix::addName(listing, record->d_name, record->d_type, record->d_ino);

      // This is how ext4 marks its last record, which saves the call that would return nothing.
      if (at == filled && record->d_off == INT64_MAX) return Error::None;
    }
  }
  return Error::Cancelled;
}

// A fast path for files: fstatat is cheaper than statx, but cannot detect a mount. A file whose
// inode matches the listed one has nothing mounted on it. Some file systems list other inode
// numbers, so after a few mismatches the folder uses statx alone.
bool statListedFile(int folder, const char* name, Entry& entry,
                    std::atomic<unsigned>& inodeMismatches) {
  const bool isFile = entry.type == Type::File || entry.type == Type::Symlink;
  if (!isFile || entry.inode == 0 || inodeMismatches >= kMaxInodeMismatches) return false;

  struct stat status;
  if (fstatat(folder, name, &status, AT_SYMLINK_NOFOLLOW) != 0) return false;
  if (status.st_ino != entry.inode) {
    inodeMismatches++;
    return false;
  }
  posix::copyStat(status, entry);
  return true;
}

}  // namespace

posix::Descriptor posix::openWithoutLinks(int from, const std::string& path, int flags) {
  if (!hasOpenat2()) return openStepwise(from, path, flags);

  const OpenHow how{static_cast<uint64_t>(flags), 0, kResolveNoSymlinks};
  return Descriptor(static_cast<int>(syscall(kOpenat2, from, path.c_str(), &how, sizeof how)));
}

int posix::statOne(int folder, const char* name, bool follow, const ReadOptions& options,
                   Entry& entry) {
  int flags = AT_NO_AUTOMOUNT | (follow ? 0 : AT_SYMLINK_NOFOLLOW) | (*name ? 0 : AT_EMPTY_PATH);

  if (hasStatx()) {
    // A folder may be a dead mount. Taking its cached attributes keeps its parent readable.
    if (entry.type == Type::Directory) flags |= AT_STATX_DONT_SYNC;

    struct statx status;
    const unsigned wanted = STATX_BASIC_STATS | (options.created ? STATX_BTIME : 0);
    if (syscall(SYS_statx, folder, name, flags, wanted, &status) != 0) return errno;
    copyStatx(status, entry);

    if (status.stx_attributes_mask & kAttributeMountRoot) {
      if (status.stx_attributes & kAttributeMountRoot) entry.flags |= kMount;
      return 0;
    }
  } else {
    struct stat status;
    if (fstatat(folder, name, &status, flags) != 0) return errno;
    copyStat(status, entry);
  }

  // Before Linux 5.8 a mount shows only as another device. A btrfs subvolume is no mount, but has
  // its own device too.
  if (entry.inode != kBtrfsSubvolumeInode && isOnAnotherDevice(folder, entry))
    entry.flags |= kMount;
  return 0;
}

const char* platform::name() { return "getdents64"; }

Error platform::readFolder(const OpenRoot& root, const std::string& path,
                           const ReadOptions& options, Progress& progress, Listing& listing) {
  const posix::Descriptor folder = posix::openFolder(root, path, options.followLinks);
  if (!folder) return posix::toError(folder.failure());

  const Error error = listNames(folder.get(), options.bufferSize, progress, listing);
  if (error != Error::None) return error;

  std::atomic<unsigned> inodeMismatches{0};
  posix::statAll(options, progress, listing, [&](const char* name, Entry& entry) {
    if (!options.created && statListedFile(folder.get(), name, entry, inodeMismatches)) return 0;
    return posix::statOne(folder.get(), name, false, options, entry);
  });
  posix::readTargets(folder.get(), options, progress, listing);
  return Error::None;
}

void platform::prepareThread(bool background) {
  // On Linux, niceness belongs to the thread.
  if (background && getpriority(PRIO_PROCESS, 0) < kBackgroundNiceness) {
    setpriority(PRIO_PROCESS, 0, kBackgroundNiceness);
  }
}

}  // namespace dirscope
