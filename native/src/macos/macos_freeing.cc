// APFS does not tell where a file's blocks lie, but it does tell how many are in no clone or
// snapshot: the file's private size.
#include <fcntl.h>
#include <sys/attr.h>
#include <unistd.h>

#include "../posix/posix_freeing.h"
#include "macos_xattr.h"

namespace dirscope {
namespace {

// Attributes are aligned to 4 bytes.
#pragma pack(push, 4)
struct FileReply {
  uint32_t length;
  attribute_set_t returned;
  uint32_t flags;
  off_t allocated;
  off_t privateSize;
};

struct FlagsReply {
  uint32_t length;
  uint64_t extendedFlags;
};

struct VolumeReply {
  uint32_t length;
  off_t used;
};
#pragma pack(pop)

// ATTR_VOL_SPACEUSED, which the headers before macOS 12 lack.
constexpr attrgroup_t kVolumeSpaceUsed = 0x00800000;

// Finder's "Locked" is the first of these. Each keeps an entry from being moved or deleted.
constexpr uint32_t kLockFlags = UF_IMMUTABLE | SF_IMMUTABLE | UF_APPEND | SF_APPEND;

// Desktop and Documents carry this attribute while iCloud Drive syncs them.
constexpr char kSyncedInPlace[] = "com.apple.icloud.desktop";

}  // namespace

bool posix::readExtents(int folder, const char* name, std::vector<Extent>& extents) {
  attrlist wanted{};
  wanted.bitmapcount = ATTR_BIT_MAP_COUNT;
  wanted.commonattr = ATTR_CMN_RETURNED_ATTRS | ATTR_CMN_FLAGS;
  wanted.fileattr = ATTR_FILE_ALLOCSIZE;
  wanted.forkattr = ATTR_CMNEXT_PRIVATESIZE;

  FileReply reply{};
  const unsigned options = FSOPT_NOFOLLOW | FSOPT_PACK_INVAL_ATTRS | FSOPT_ATTR_CMN_EXTENDED;
  if (getattrlistat(folder, name, &wanted, &reply, sizeof reply, options) != 0) return false;

  // A compressed file's private size is said to be 0, whether it is shared or not.
  const bool hasPrivateSize = reply.returned.forkattr & ATTR_CMNEXT_PRIVATESIZE;
  if (!hasPrivateSize || (reply.flags & UF_COMPRESSED)) return false;

  if (reply.allocated > reply.privateSize) {
    const auto shared = static_cast<uint64_t>(reply.allocated - reply.privateSize);
    extents.push_back({ExtentKind::SharedSomewhere, 0, shared});
  }
  return true;
}

VolumeFacts platform::volumeFacts(const OpenRoot& root) {
  attrlist wanted{};
  wanted.bitmapcount = ATTR_BIT_MAP_COUNT;
  wanted.volattr = ATTR_VOL_INFO | kVolumeSpaceUsed;

  VolumeFacts facts;
  VolumeReply reply{};
  if (fgetattrlist(root.descriptor, &wanted, &reply, sizeof reply, 0) == 0) {
    facts.ownUsed = static_cast<double>(reply.used);
  }
  return facts;
}

bool platform::hasLockedEntry(const OpenRoot& root, const KnownFolder& folder) {
  const posix::Descriptor opened = posix::openToTraverse(root, folder.path);
  if (!opened) return false;

  for (const KnownEntry& entry : folder.entries) {
    struct stat status;
    const bool exists =
        fstatat(opened.get(), entry.name.c_str(), &status, AT_SYMLINK_NOFOLLOW) == 0;
    if (exists && (status.st_flags & kLockFlags)) return true;
  }
  return false;
}

bool platform::isSyncRoot(const OpenRoot& root) {
  if (fgetxattr(root.descriptor, kSyncedInPlace, nullptr, 0, 0, 0) >= 0) return true;

  attrlist wanted{};
  wanted.bitmapcount = ATTR_BIT_MAP_COUNT;
  wanted.forkattr = ATTR_CMNEXT_EXT_FLAGS;

  FlagsReply reply{};
  const bool isRead =
      fgetattrlist(root.descriptor, &wanted, &reply, sizeof reply, FSOPT_ATTR_CMN_EXTENDED) == 0;
  return isRead && (reply.extendedFlags & EF_IS_SYNC_ROOT);
}

int platform::openWithoutMounts(const OpenRoot&) { return -1; }

}  // namespace dirscope
