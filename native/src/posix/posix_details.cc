#include "posix_details.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <functional>
#include <optional>
#include <vector>

#ifdef __APPLE__
#include <copyfile.h>
#include <sys/attr.h>

#include "../macos/macos_xattr.h"
#else
#include <sys/xattr.h>
#endif

namespace dirscope::posix {
namespace {

using Names = std::vector<std::string>;

constexpr mode_t kPermissionBits = 07777;
constexpr time_t kFirstFatSecond = 315532800;

// The system gives these to each new file by itself, so a copy that refuses them has lost nothing.
constexpr std::string_view kSystemLabels[] = {
    "security.selinux",  "security.SMACK64",     "security.ima",   "security.evm",
    "btrfs.compression", "com.apple.provenance", "com.apple.macl",
};

#ifdef __APPLE__
const timespec& accessedOf(const struct stat& status) { return status.st_atimespec; }
const timespec& modifiedOf(const struct stat& status) { return status.st_mtimespec; }

ssize_t listAttributes(const HeldEntry& entry, char* names, size_t size) {
  return flistxattr(entry.opened.get(), names, size, 0);
}

ssize_t getAttribute(const HeldEntry& entry, const char* name, char* value, size_t size) {
  return fgetxattr(entry.opened.get(), name, value, size, 0, 0);
}

int setAttribute(const HeldEntry& entry, const char* name, const std::string& value) {
  return fsetxattr(entry.opened.get(), name, value.data(), value.size(), 0, 0);
}

// What only macOS has. An access list may forbid further changes, so this comes last.
void applyOwnDetails(const HeldEntry& original, const HeldEntry& copy) {
  attrlist wanted{};
  wanted.bitmapcount = ATTR_BIT_MAP_COUNT;
  wanted.commonattr = ATTR_CMN_CRTIME;
  timespec created = original.status.st_birthtimespec;
  fsetattrlist(copy.opened.get(), &wanted, &created, sizeof created, 0);

  if (original.status.st_flags & UF_HIDDEN) fchflags(copy.opened.get(), UF_HIDDEN);
  fcopyfile(original.opened.get(), copy.opened.get(), nullptr, COPYFILE_ACL);
}
#else
const timespec& accessedOf(const struct stat& status) { return status.st_atim; }
const timespec& modifiedOf(const struct stat& status) { return status.st_mtim; }

std::string pathTo(const HeldEntry& entry) {
  return "/proc/self/fd/" + std::to_string(entry.folder.get()) + '/' + entry.name;
}

ssize_t listAttributes(const HeldEntry& entry, char* names, size_t size) {
  return entry.opened ? flistxattr(entry.opened.get(), names, size)
                      : llistxattr(pathTo(entry).c_str(), names, size);
}

ssize_t getAttribute(const HeldEntry& entry, const char* name, char* value, size_t size) {
  return entry.opened ? fgetxattr(entry.opened.get(), name, value, size)
                      : lgetxattr(pathTo(entry).c_str(), name, value, size);
}

int setAttribute(const HeldEntry& entry, const char* name, const std::string& value) {
  return entry.opened ? fsetxattr(entry.opened.get(), name, value.data(), value.size(), 0)
                      : lsetxattr(pathTo(entry).c_str(), name, value.data(), value.size(), 0);
}

// A new entry inherits its folder's access list, which would let in people whom the original did
// not.
void dropInheritedAccess(const HeldEntry& copy, bool isFolder) {
  constexpr char kAccess[] = "system.posix_acl_access";
  if (copy.opened) fremovexattr(copy.opened.get(), kAccess);
  if (!copy.opened) lremovexattr(pathTo(copy).c_str(), kAccess);
  if (isFolder) fremovexattr(copy.opened.get(), "system.posix_acl_default");
}
#endif

// Takes a call that tells the size of its answer when it is given no room.
template <typename Read>
std::optional<std::string> readWhole(Read read) {
  const ssize_t size = read(nullptr, 0);
  if (size < 0) return std::nullopt;

  std::string bytes(static_cast<size_t>(size), '\0');
  const ssize_t filled = size == 0 ? 0 : read(bytes.data(), bytes.size());
  if (filled < 0) return std::nullopt;
  return bytes.substr(0, static_cast<size_t>(filled));
}

// Access lists come last, since they may take away the permission to set the others. Nothing if the
// entry may have attributes that cannot be listed.
std::optional<Names> attributeNamesOf(const HeldEntry& entry) {
  const auto list =
      readWhole([&](char* to, size_t size) { return listAttributes(entry, to, size); });
  if (!list) return errno == ENOTSUP || errno == ENOSYS ? std::optional(Names{}) : std::nullopt;

  Names names;
  for (size_t at = 0; at < list->size(); at += names.back().size() + 1) {
    names.emplace_back(list->c_str() + at);
  }
  std::stable_partition(names.begin(), names.end(),
                        [](const std::string& name) { return name.rfind("system.", 0) != 0; });
  return names;
}

bool copyAttributes(const HeldEntry& original, const HeldEntry& copy) {
  const std::optional<Names> names = attributeNamesOf(original);
  if (!names) return false;

  bool isAllKept = true;
  for (const std::string& name : *names) {
    const auto value = readWhole(
        [&](char* to, size_t size) { return getAttribute(original, name.c_str(), to, size); });
    if (value && setAttribute(copy, name.c_str(), *value) == 0) continue;
    if (std::count(std::begin(kSystemLabels), std::end(kSystemLabels), name) == 0)
      isAllKept = false;
  }
  return isAllKept;
}

bool setOwner(const HeldEntry& entry, uid_t user, gid_t group) {
  if (entry.opened) return fchown(entry.opened.get(), user, group) == 0;
  return fchownat(entry.folder.get(), entry.name.c_str(), user, group, AT_SYMLINK_NOFOLLOW) == 0;
}

void setMode(const HeldEntry& entry, mode_t mode) {
  if (entry.opened) {
    fchmod(entry.opened.get(), mode);
  } else if (!S_ISLNK(entry.status.st_mode)) {
    fchmodat(entry.folder.get(), entry.name.c_str(), mode, 0);
  }
}

void setTimes(const HeldEntry& entry, const struct stat& from) {
  const timespec times[] = {accessedOf(from), modifiedOf(from)};
  if (entry.opened) {
    futimens(entry.opened.get(), times);
  } else {
    utimensat(entry.folder.get(), entry.name.c_str(), times, AT_SYMLINK_NOFOLLOW);
  }
}

bool hasSameOwner(const struct stat& left, const struct stat& right) {
  return left.st_uid == right.st_uid && left.st_gid == right.st_gid;
}

// Some volumes accept any change and keep none, so only a look afterwards tells.
uint8_t differences(const struct stat& original, const struct stat& copy) {
  const auto timeOf = [](const struct stat& status) {
    return toMilliseconds(modifiedOf(status).tv_sec, modifiedOf(status).tv_nsec);
  };
  const bool hasSameMode = S_ISLNK(original.st_mode) || original.st_mode == copy.st_mode;
  const bool hasSameTime = std::abs(timeOf(original) - timeOf(copy)) <= 1;
  return (hasSameOwner(original, copy) ? 0 : kLostOwner) | (hasSameMode ? 0 : kLostMode) |
         (hasSameTime ? 0 : kLostTime);
}

}  // namespace

int readStatus(HeldEntry& entry) {
  const int result = entry.opened ? fstat(entry.opened.get(), &entry.status)
                                  : fstatat(entry.folder.get(), entry.name.c_str(), &entry.status,
                                            AT_SYMLINK_NOFOLLOW);
  return result == 0 ? 0 : errno;
}

uint32_t signatureOf(const HeldEntry& entry) {
  const struct stat& status = entry.status;
  const timespec& modified = modifiedOf(status);
  const bool fitsAnyClock =
      modified.tv_nsec == 0 && modified.tv_sec % 2 == 0 && modified.tv_sec >= kFirstFatSecond;

  std::string text = std::to_string(status.st_mode) + ' ' + std::to_string(status.st_uid) + ' ' +
                     std::to_string(status.st_gid) + (fitsAnyClock ? '+' : '-');
  for (const std::string& name : attributeNamesOf(entry).value_or(Names{"?"})) {
    // A volume may have room for a short value only.
    constexpr ssize_t kSizeStep = 256;
    text += name + std::to_string(getAttribute(entry, name.c_str(), nullptr, 0) / kSizeStep);
  }
  return static_cast<uint32_t>(std::hash<std::string>()(text));
}

uint8_t applyDetails(const HeldEntry& original, HeldEntry& copy, uint32_t mode) {
  const struct stat& wanted = original.status;
  readStatus(copy);

  // The owner comes first, since changing it clears some bits and attributes.
  if (!hasSameOwner(wanted, copy.status)) {
    if (!setOwner(copy, wanted.st_uid, wanted.st_gid))
      setOwner(copy, static_cast<uid_t>(-1), wanted.st_gid);
    readStatus(copy);
  }

#ifdef __linux__
  dropInheritedAccess(copy, S_ISDIR(wanted.st_mode));
#endif
  const bool hasAttributes = copyAttributes(original, copy);

  // Under another owner, these bits would run a program with rights that it never had.
  mode_t permissions = static_cast<mode_t>(mode ? mode : wanted.st_mode) & kPermissionBits;
  if (!hasSameOwner(wanted, copy.status)) permissions &= ~(S_ISUID | S_ISGID);
  setMode(copy, permissions);
  setTimes(copy, wanted);
#ifdef __APPLE__
  applyOwnDetails(original, copy);
#endif

  readStatus(copy);
  return differences(wanted, copy.status) | (hasAttributes ? 0 : kLostAttributes);
}

}  // namespace dirscope::posix
