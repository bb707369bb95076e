// macOS returns names and attributes together, many to a call, with getattrlistbulk. Where that
// fails or disagrees with fstatat, readdir and fstatat do the work.
#include <dirent.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/attr.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cerrno>
#include <optional>

#include "../core/folder_watcher.h"
#include "../posix/posix.h"
#include "../posix/stat_all.h"
#include "macos_record.h"

namespace dirscope {
namespace {

static_assert(macos::kCommonWanted ==
              (ATTR_CMN_NAME | ATTR_CMN_DEVID | ATTR_CMN_OBJTYPE | ATTR_CMN_CRTIME |
               ATTR_CMN_MODTIME | ATTR_CMN_ACCESSMASK | ATTR_CMN_FLAGS | ATTR_CMN_FILEID |
               ATTR_CMN_ERROR | ATTR_CMN_RETURNED_ATTRS));
static_assert(macos::kFolderWanted ==
              (ATTR_DIR_MOUNTSTATUS | ATTR_DIR_ALLOCSIZE | ATTR_DIR_DATALENGTH));
static_assert(macos::kFileWanted ==
              (ATTR_FILE_LINKCOUNT | ATTR_FILE_ALLOCSIZE | ATTR_FILE_DATALENGTH));
static_assert(macos::kHiddenFlag == UF_HIDDEN && macos::kDatalessFlag == SF_DATALESS);

macos::BulkTrust bulkTrust;

// Until bulk reads are trusted, each file is held against fstatat, whose answer then counts.
void checkUntilTrusted(int folder, const char* name, Entry& parsed) {
  if (!bulkTrust.isUndecided() || parsed.type != Type::File) return;

  Entry truth;
  truth.name = parsed.name;
  if (posix::statOne(folder, name, false, {}, truth) != 0) return;
  if (!bulkTrust.check(parsed, truth)) parsed = truth;
}

// Lets this thread fetch folders from iCloud while it exists. Otherwise `prepareThread` forbids
// that.
class DownloadPermission {
 public:
  DownloadPermission() { set(IOPOL_MATERIALIZE_DATALESS_FILES_ON); }
  ~DownloadPermission() { set(IOPOL_MATERIALIZE_DATALESS_FILES_OFF); }

  static void set(int policy) {
    setiopolicy_np(IOPOL_TYPE_VFS_MATERIALIZE_DATALESS_FILES, IOPOL_SCOPE_THREAD, policy);
  }
};

void addRecord(int folder, const macos::Record& record, const ReadOptions& options,
               Listing& listing) {
  if (record.errorNumber == ENOENT) return;

  Entry& entry = listing.entries.emplace_back(record.entry);
  entry.name = listing.store(record.name);
  const char* name = listing.terminated(entry.name);

  if (record.errorNumber != 0) {
    entry.error = posix::toError(record.errorNumber);
  } else if (record.isComplete) {
    checkUntilTrusted(folder, name, entry);
  } else {
    entry.error = posix::toError(posix::statOne(folder, name, false, options, entry));
  }
}

// Nothing means that the folder has to be read plainly instead.
std::optional<Error> listInBulk(int folder, const ReadOptions& options, Progress& progress,
                                Listing& listing) {
  attrlist wanted{};
  wanted.bitmapcount = ATTR_BIT_MAP_COUNT;
  wanted.commonattr = macos::kCommonWanted;
  wanted.dirattr = macos::kFolderWanted;
  wanted.fileattr = macos::kFileWanted;
  const std::unique_ptr<char[]> buffer(new char[options.bufferSize]);

  while (progress.advance()) {
    int count = getattrlistbulk(folder, &wanted, buffer.get(), options.bufferSize, 0);
    if (count == 0) return Error::None;
    if (count < 0 && errno != EINTR) return std::nullopt;

    std::string_view rest(buffer.get(), options.bufferSize);
    for (macos::Record record; count > 0; count--) {
      if (!macos::takeRecord(rest, record)) return std::nullopt;
      addRecord(folder, record, options, listing);
    }
    if (bulkTrust.isBroken()) return std::nullopt;
  }
  return Error::Cancelled;
}

Error listPlainly(posix::Descriptor folder, const ReadOptions& options, Progress& progress,
                  Listing& listing) {
  const std::unique_ptr<DIR, int (*)(DIR*)> stream(fdopendir(folder.get()), closedir);
  if (!stream) return posix::toError(errno);
  const int descriptor = folder.release();

  while (progress.advance()) {
    errno = 0;
    const dirent* record = readdir(stream.get());
    if (!record && errno != 0) return posix::toError(errno);
    if (!record) break;
    posix::addName(listing, record->d_name, record->d_type, record->d_ino);
  }

  posix::statAll(options, progress, listing, [&](const char* name, Entry& entry) {
    return posix::statOne(descriptor, name, false, options, entry);
  });
  posix::readTargets(descriptor, options, progress, listing);
  return Error::None;
}

}  // namespace

posix::Descriptor posix::openWithoutLinks(int from, const std::string& path, int flags) {
  return Descriptor(openat(from, path.c_str(), flags | O_NOFOLLOW_ANY));
}

int posix::statOne(int folder, const char* name, bool follow, const ReadOptions&, Entry& entry) {
  struct stat status;
  const int flags = follow ? 0 : AT_SYMLINK_NOFOLLOW;
  if ((*name ? fstatat(folder, name, &status, flags) : fstat(folder, &status)) != 0) return errno;

  copyStat(status, entry);
  entry.created = toMilliseconds(status.st_birthtimespec.tv_sec, status.st_birthtimespec.tv_nsec);
  entry.flags |= macos::flagsFrom(status.st_flags);
  if (isOnAnotherDevice(folder, entry)) entry.flags |= kMount;
  return 0;
}

const char* platform::name() { return "getattrlistbulk"; }

Error platform::readFolder(const OpenRoot& root, const std::string& path,
                           const ReadOptions& options, Progress& progress, Listing& listing) {
  std::optional<DownloadPermission> permission;
  if (options.mayDownload) permission.emplace();

  if (options.stats && !bulkTrust.isBroken()) {
    const posix::Descriptor folder = posix::openFolder(root, path, options.followLinks);
    if (!folder) return posix::toError(folder.failure());

    if (const auto error = listInBulk(folder.get(), options, progress, listing)) {
      posix::readTargets(folder.get(), options, progress, listing);
      return *error;
    }
    listing = {};
  }

  // The two ways of listing cannot be mixed on one descriptor.
  posix::Descriptor folder = posix::openFolder(root, path, options.followLinks);
  if (!folder) return posix::toError(folder.failure());
  return listPlainly(std::move(folder), options, progress, listing);
}

// macOS watches a whole tree at once.
std::shared_ptr<FolderWatcher> platform::createFolderWatcher(std::function<void()>) {
  return nullptr;
}

void platform::prepareThread(bool background) {
  // Otherwise a scan would download each iCloud folder that it enters.
  DownloadPermission::set(IOPOL_MATERIALIZE_DATALESS_FILES_OFF);
  if (background) pthread_set_qos_class_self_np(QOS_CLASS_UTILITY, 0);
}

}  // namespace dirscope
