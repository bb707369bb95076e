// Linux has no call that returns sizes in bulk: getdents64 lists the names, and statx is called for
// each one, relative to the folder's descriptor.
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "../posix/posix.h"
#include "../posix/stat_all.h"

namespace dirscope {
namespace {

// The kernel's own records, from linux/openat2.h, linux/stat.h and getdents(2). They are declared
// here because musl and older versions of glibc lack them.
struct OpenHow {
  uint64_t flags;
  uint64_t mode;
  uint64_t resolve;
};

struct StatxTime {
  int64_t seconds;
  uint32_t nanoseconds;
  int32_t reserved;
};

struct Statx {
  uint32_t mask, blockSize;
  uint64_t attributes;
  uint32_t links, user, group;
  uint16_t mode, reserved;
  uint64_t inode, size, blocks, attributesMask;
  StatxTime accessed, created, changed, modified;
  uint32_t specialMajor, specialMinor, deviceMajor, deviceMinor;
  uint64_t unused[14];
};
static_assert(sizeof(Statx) == 256);

struct DirectoryRecord {
  uint64_t inode;
  int64_t nextOffset;
  uint16_t length;
  uint8_t type;
  char name[256];
};

constexpr long kOpenat2 = 437;
constexpr uint64_t kResolveNoSymlinks = 0x04;
constexpr int kStatxForceSync = 0x2000;
constexpr int kStatxDontSync = 0x4000;
constexpr unsigned kStatxBasicStats = 0x7ff;
constexpr unsigned kStatxBirthTime = 0x800;
constexpr uint64_t kAttributeAutomount = 0x1000;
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

void copyStatx(const Statx& status, Entry& entry) {
  entry.type = posix::typeFromMode(status.mode);
  entry.size = status.size;
  entry.allocated = status.blocks * 512;
  entry.inode = status.inode;
  entry.device = static_cast<uint32_t>(makedev(status.deviceMajor, status.deviceMinor));
  entry.mode = status.mode;
  entry.links = status.links;
  entry.modified = toMilliseconds(status.modified.seconds, status.modified.nanoseconds);
  if (status.mask & kStatxBirthTime) {
    entry.created = toMilliseconds(status.created.seconds, status.created.nanoseconds);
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
      const auto* record = reinterpret_cast<const DirectoryRecord*>(buffer.data() + at);
      at += record->length;
      posix::addName(listing, record->name, record->type, record->inode);

      // This is how ext4 marks its last record, which saves the call that would return nothing.
      if (at == filled && record->nextOffset == INT64_MAX) return Error::None;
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

// The number of the mount that a descriptor is on. It takes Linux 3.15, and /proc.
std::optional<long> mountIdOf(int descriptor) {
  if (descriptor < 0) return std::nullopt;

  char path[48];
  std::snprintf(path, sizeof path, "/proc/self/fdinfo/%d", descriptor);
  const posix::Descriptor info(open(path, O_RDONLY | O_CLOEXEC));
  char text[256] = {};
  if (!info || read(info.get(), text, sizeof text - 1) <= 0) return std::nullopt;

  constexpr std::string_view kLabel = "mnt_id:";
  const char* field = std::strstr(text, kLabel.data());
  if (!field) return std::nullopt;
  return std::strtol(field + kLabel.size(), nullptr, 10);
}

// Finds a mount where statx cannot: before Linux 5.8, or in a container that refuses the call.
// Device numbers are not enough. A bind mount has the device of its source, and a btrfs subvolume
// has a device of its own without being a mount.
bool isMountPoint(int folder, const char* name, bool follow, const Entry& entry) {
  // O_PATH neither reads the entry nor sets off an automount.
  const posix::Descriptor opened(
      openat(folder, name, O_PATH | O_CLOEXEC | (follow ? 0 : O_NOFOLLOW)));
  const std::optional<long> own = mountIdOf(opened.get());
  const std::optional<long> parent = own ? mountIdOf(folder) : std::nullopt;
  if (own && parent) return *own != *parent;

  return entry.inode != kBtrfsSubvolumeInode && posix::isOnAnotherDevice(folder, entry);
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
  const uint64_t listedInode = entry.inode;

  if (hasStatx()) {
    // A folder may be a dead mount. Taking its cached attributes keeps its parent readable.
    if (entry.type == Type::Directory)
      flags |= kStatxDontSync;
    else if (options.fresh)
      flags |= kStatxForceSync;

    Statx status;
    const unsigned wanted = kStatxBasicStats | (options.created ? kStatxBirthTime : 0);
    if (syscall(SYS_statx, folder, name, flags, wanted, &status) != 0) return errno;
    copyStatx(status, entry);

    // Opening this folder would mount something, such as another export of an NFS server. Older
    // kernels set the attribute without naming it in the mask.
    if (status.attributes & kAttributeAutomount) {
      entry.flags |= kMount;
      return 0;
    }
    if (status.attributesMask & kAttributeMountRoot) {
      if (status.attributes & kAttributeMountRoot) entry.flags |= kMount;
      return 0;
    }
  } else {
    struct stat status;
    if (fstatat(folder, name, &status, flags) != 0) return errno;
    copyStat(status, entry);
  }

  // A listing gives the inode that a mount covers, so a file that still has that inode is no mount.
  const bool mayBeMount = entry.type == Type::Directory || (!follow && entry.inode != listedInode);
  if (*name && mayBeMount && isMountPoint(folder, name, follow, entry)) entry.flags |= kMount;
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
