// Linux tells where a file's blocks lie, and whether they are shared, through the FIEMAP ioctl.
#include <fcntl.h>
#include <linux/fiemap.h>
#include <linux/fs.h>
#include <linux/fsmap.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "../posix/posix_freeing.h"

namespace dirscope {
namespace {

// From linux/mount.h, which older build machines lack.
constexpr long kOpenTree = 428;
constexpr unsigned kOpenTreeClone = 1;

constexpr unsigned kRecordsPerCall = 256;

// Zeroed memory for an ioctl's header and the records that follow it.
template <typename Header, typename Record>
class IoctlBuffer {
 public:
  Header* operator->() { return get(); }
  Header* get() { return reinterpret_cast<Header*>(words_.data()); }

 private:
  std::vector<uint64_t> words_ =
      std::vector<uint64_t>((sizeof(Header) + kRecordsPerCall * sizeof(Record)) / sizeof(uint64_t));
};

void addExtent(const fiemap_extent& found, std::vector<Extent>& extents) {
  const uint32_t flags = found.fe_flags;
  // Data that is not written out yet has no place on the device, and cannot be shared.
  if (flags & FIEMAP_EXTENT_DELALLOC) return;

  const bool isShared = flags & FIEMAP_EXTENT_SHARED;
  ExtentKind kind = isShared ? ExtentKind::Shared : ExtentKind::Exclusive;
  if (flags & FIEMAP_EXTENT_ENCODED)
    kind = isShared ? ExtentKind::SharedCompressed : ExtentKind::Compressed;
  if (flags & (FIEMAP_EXTENT_UNKNOWN | FIEMAP_EXTENT_DATA_INLINE)) kind = ExtentKind::Uncertain;
  extents.push_back({kind, found.fe_physical, found.fe_length});
}

double freeExtentBytes(int folder) {
  IoctlBuffer<fsmap_head, fsmap> map;
  map->fmh_count = kRecordsPerCall;
  fsmap& last = map->fmh_keys[1];
  last.fmr_device = last.fmr_flags = UINT32_MAX;
  last.fmr_physical = last.fmr_owner = last.fmr_offset = UINT64_MAX;

  double bytes = 0;
  while (ioctl(folder, FS_IOC_GETFSMAP, map.get()) == 0) {
    const fsmap* records = map->fmh_recs;
    for (unsigned at = 0; at < map->fmh_entries; at++) {
      const bool isFree =
          (records[at].fmr_flags & FMR_OF_SPECIAL_OWNER) && records[at].fmr_owner == FMR_OWN_FREE;
      if (isFree) bytes += static_cast<double>(records[at].fmr_length);
    }
    if (map->fmh_entries < kRecordsPerCall) return bytes;
    fsmap_advance(map.get());
  }
  return kUnknownBytes;
}

}  // namespace

bool posix::readExtents(int folder, const char* name, std::vector<Extent>& extents) {
  // O_NONBLOCK, in case the name has become a pipe's.
  const Descriptor file(
      openat(folder, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
  if (!file) return false;

  static thread_local IoctlBuffer<fiemap, fiemap_extent> map;
  for (uint64_t offset = 0;;) {
    map->fm_start = offset;
    map->fm_length = FIEMAP_MAX_OFFSET - offset;
    map->fm_extent_count = kRecordsPerCall;
    if (ioctl(file.get(), FS_IOC_FIEMAP, map.get()) != 0) return false;

    const fiemap_extent* found = map->fm_extents;
    const unsigned count = map->fm_mapped_extents;
    for (unsigned at = 0; at < count; at++) addExtent(found[at], extents);
    if (count == 0 || (found[count - 1].fe_flags & FIEMAP_EXTENT_LAST)) return true;
    offset = found[count - 1].fe_logical + found[count - 1].fe_length;
  }
}

VolumeFacts platform::volumeFacts(const OpenRoot& root) {
  VolumeFacts facts;
  const posix::Descriptor folder = posix::openFolder(root, "", false);
  // Blocks that are promised to unwritten data would otherwise pass for the file system's own.
  if (folder && syncfs(folder.get()) == 0) facts.freeExtents = freeExtentBytes(folder.get());
  return facts;
}

int platform::openWithoutMounts(const OpenRoot& root) {
  const unsigned flags = kOpenTreeClone | O_CLOEXEC | AT_EMPTY_PATH;
  return static_cast<int>(syscall(kOpenTree, root.descriptor, "", flags));
}

}  // namespace dirscope
