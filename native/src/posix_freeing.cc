// Deleting and opening files relative to their folder's descriptor, for Linux and macOS.
#include "posix_freeing.h"

#include <fcntl.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <cerrno>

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

Error deleteEntry(int folder, const KnownEntry& known) {
  Entry now;
  if (const int failure = posix::statOne(folder, known.name.c_str(), false, {}, now)) {
    return posix::toError(failure);
  }
  if (!known.isSameFile(now) || !known.isUnchanged(now)) return Error::Changed;

  const int flags = known.type == Type::Directory ? AT_REMOVEDIR : 0;
  return unlinkat(folder, known.name.c_str(), flags) == 0 ? Error::None : toDeletionError(errno);
}

}  // namespace

void platform::deleteEntries(const OpenRoot& root, const KnownFolder& folder,
                             std::vector<Error>& results) {
  const posix::Descriptor opened = posix::openToTraverse(root, folder.path);
  const Error error = checkFolder(opened, folder);

  for (const KnownEntry& entry : folder.entries) {
    results.push_back(error == Error::None ? deleteEntry(opened.get(), entry) : error);
  }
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
