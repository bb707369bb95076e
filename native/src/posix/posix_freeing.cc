// Deleting and opening files relative to their folder's descriptor, for Linux and macOS.
#include "posix_freeing.h"

#include <fcntl.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>

#include "../core/copies.h"

#ifdef __linux__
#include <sys/statfs.h>
#include <sys/syscall.h>
#include <sys/xattr.h>
#endif

namespace dirscope {
namespace {

Error toDeletionError(int errorNumber) {
  if (errorNumber == EROFS) return Error::ReadOnly;
  if (errorNumber == ENOSPC || errorNumber == EDQUOT) return Error::NoSpace;
  if (errorNumber == ENOTEMPTY || errorNumber == EEXIST) return Error::NotEmpty;
  return posix::toError(errorNumber);
}

Error checkFolder(const posix::Descriptor& opened, const KnownFolder& folder) {
  if (!opened) return posix::toError(opened.failure());
  if (!folder.self) return Error::None;

  Entry now;
  if (const int failure = posix::statOne(opened.get(), "", false, {}, now)) {
    return posix::toError(failure);
  }
  return folder.self->isSameFile(now) ? Error::None : Error::Changed;
}

// Makes a read-only folder writable for as long as it lives. That fails unless it is the user's
// own.
class WritableFolder {
 public:
  WritableFolder(int folder, bool isWanted) : folder_(folder) {
    struct stat status;
    if (!isWanted || fstat(folder, &status) != 0 || (status.st_mode & S_IWUSR)) return;

    modeBefore_ = status.st_mode & 07777;
    isChanged_ = fchmodat(folder, ".", modeBefore_ | S_IWUSR, 0) == 0;
  }
  WritableFolder(const WritableFolder&) = delete;
  WritableFolder& operator=(const WritableFolder&) = delete;

  ~WritableFolder() {
    if (isChanged_) fchmodat(folder_, ".", modeBefore_, 0);
  }

 private:
  const int folder_;
  mode_t modeBefore_ = 0;
  bool isChanged_ = false;
};

Error renameExclusively(int folder, const char* from, const char* to) {
#ifdef __APPLE__
  const int result = renameatx_np(folder, from, folder, to, RENAME_EXCL);
#else
  // musl has no function for this call.
  constexpr unsigned kNoReplace = 1;
  const long result = syscall(SYS_renameat2, folder, from, folder, to, kNoReplace);
#endif

  if (result == 0) return Error::None;
  // Many FUSE and network file systems lack the flag.
  if (errno == EINVAL || errno == ENOSYS || errno == ENOTSUP) return Error::Unsupported;
  if (errno == EXDEV) return Error::OtherVolume;
  return errno == EEXIST ? Error::NameTaken : toDeletionError(errno);
}

// Where the file system cannot refuse a name that is taken, a look beforehand has to do.
Error renameInFolder(int folder, const char* from, const char* to) {
  const Error error = renameExclusively(folder, from, to);
  if (error != Error::Unsupported) return error;

  struct stat status;
  if (fstatat(folder, to, &status, AT_SYMLINK_NOFOLLOW) == 0) return Error::NameTaken;
  if (errno == ENOENT && renameat(folder, from, folder, to) == 0) return Error::None;
  return errno == EEXIST ? Error::NameTaken : toDeletionError(errno);
}

// mergerfs shows one of the files that its disks have at a path, but deletes them all.
bool hidesOtherFiles([[maybe_unused]] int folder, [[maybe_unused]] const std::string& name) {
#ifdef __linux__
  constexpr long kFuseMagic = 0x65735546;
  struct statfs volume;
  if (fstatfs(folder, &volume) != 0 || static_cast<long>(volume.f_type) != kFuseMagic) return false;

  // The paths have a NUL between them.
  const std::string path = "/proc/self/fd/" + std::to_string(folder) + '/' + name;
  std::string paths(64 * 1024, '\0');
  const ssize_t length =
      lgetxattr(path.c_str(), "user.mergerfs.allpaths", paths.data(), paths.size());
  return length > 0 && paths.find('\0') + 1 < static_cast<size_t>(length);
#else
  return false;
#endif
}

Error deleteEntry(const OpenRoot& root, const KnownFolder& folder, int descriptor,
                  const KnownEntry& known) {
  Entry now;
  ReadOptions options;
  options.fresh = known.keeper.has_value();
  if (const int failure = posix::statOne(descriptor, known.name.c_str(), false, options, now)) {
    return posix::toError(failure);
  }
  if (!known.isSameFile(now) || !known.isUnchanged(now)) return Error::Changed;
  if (known.keeper && known.type == Type::File && hidesOtherFiles(descriptor, known.name)) {
    return Error::Pooled;
  }

  const auto remove = [&](const std::string& name) {
    const int flags = known.type == Type::Directory ? AT_REMOVEDIR : 0;
    return unlinkat(descriptor, name.c_str(), flags) == 0 ? Error::None : toDeletionError(errno);
  };
  const auto rename = [&](const std::string& from, const std::string& to) {
    return renameInFolder(descriptor, from.c_str(), to.c_str());
  };
  return known.keeper ? deleteCopy(root, folder, known, now, {rename, remove}) : remove(known.name);
}

}  // namespace

void platform::deleteEntries(const OpenRoot& root, const KnownFolder& folder,
                             std::vector<Error>& results) {
  const posix::Descriptor opened = posix::openToTraverse(root, folder.path);
  const Error error = checkFolder(opened, folder);

  // Only a folder that is itself being deleted has its permissions changed.
  const WritableFolder writable(opened.get(), error == Error::None && folder.self);

  for (const KnownEntry& entry : folder.entries) {
    results.push_back(error == Error::None ? deleteEntry(root, folder, opened.get(), entry)
                                           : error);
  }
}

Error platform::renameWithoutReplacing(const std::string& from, const std::string& to) {
  return renameExclusively(AT_FDCWD, from.c_str(), to.c_str());
}

double platform::blockUnit(const OpenRoot& root) {
  struct statvfs volume;
  return fstatvfs(root.descriptor, &volume) == 0 ? static_cast<double>(volume.f_frsize) : 0;
}

void platform::inspectFiles(const OpenRoot& root, const KnownFolder& folder,
                            std::vector<FileBlocks>& results) {
  const posix::Descriptor opened = posix::openToTraverse(root, folder.path);

  for (const KnownEntry& entry : folder.entries) {
    FileBlocks& blocks = results.emplace_back();
    blocks.isKnown = opened && posix::readExtents(opened.get(), entry.name.c_str(), blocks.extents);
  }
}

}  // namespace dirscope
