#include "posix.h"

#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdlib>

namespace dirscope::posix {
namespace {

constexpr int kReadFlags = O_RDONLY | O_DIRECTORY | O_CLOEXEC;
#ifdef O_PATH
constexpr int kTraverseFlags = O_PATH | O_DIRECTORY | O_CLOEXEC;  // Needs no permission to read.
#else
constexpr int kTraverseFlags = kReadFlags;
#endif

struct PosixRoot : OpenRoot {
  explicit PosixRoot(Descriptor opened) : owned(std::move(opened)) { descriptor = owned.get(); }
  Descriptor owned;
};

using Open = Descriptor (*)(int from, const std::string& path, int flags);

Descriptor openAt(int from, const std::string& path, int flags) {
  return Descriptor(openat(from, path.c_str(), flags));
}

Descriptor openNoFollow(int from, const std::string& name, int flags) {
  return openAt(from, name, flags | O_NOFOLLOW);
}

// Opens a path in segments of whole names, each as long as fits in `maxBytes`.
Descriptor openInSegments(int from, std::string_view path, int flags, size_t maxBytes, Open open) {
  Descriptor ancestor(-1);
  while (path.size() > maxBytes) {
    size_t end = path.rfind('/', maxBytes);
    if (end == std::string_view::npos || end == 0) end = path.find('/', 1);
    if (end == std::string_view::npos) break;

    ancestor = open(from, std::string(path.substr(0, end)), kTraverseFlags);
    if (!ancestor) return ancestor;
    from = ancestor.get();
    path.remove_prefix(end + 1);
  }
  return open(from, std::string(path), flags);
}

}  // namespace

Descriptor::Descriptor(int number) : number_(number), failure_(number < 0 ? errno : 0) {}

Descriptor::Descriptor(Descriptor&& other) noexcept
    : number_(other.release()), failure_(other.failure_) {}

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
  std::swap(number_, other.number_);
  failure_ = other.failure_;
  return *this;
}

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

Error toError(int errorNumber) {
  static constexpr std::pair<int, Error> kErrors[] = {
      {0, Error::None},
      {EACCES, Error::AccessDenied},
      {EPERM, Error::NotPermitted},
      {ENOENT, Error::NotFound},
      {ENOTDIR, Error::NotAFolder},
      {ELOOP, Error::Loop},
      {EIO, Error::InputOutput},
      {ETIMEDOUT, Error::TimedOut},
      {EMFILE, Error::TooManyOpenFiles},
      {ENFILE, Error::TooManyOpenFiles},
      {ENAMETOOLONG, Error::NameTooLong},
      {ENOMEM, Error::OutOfMemory},
      {ESTALE, Error::Stale},
      {ENOTCONN, Error::Disconnected},
      {ECONNABORTED, Error::Disconnected},
      {EHOSTDOWN, Error::Disconnected},
      {ENODEV, Error::Disconnected},
      {EBUSY, Error::Busy},
      {EDEADLK, Error::InCloud},  // macOS, for a folder that it would have to download.
  };
  for (const auto& [number, error] : kErrors) {
    if (number == errorNumber) return error;
  }
  return Error::Unknown;
}

Type typeFromMode(unsigned mode) {
  if (S_ISREG(mode)) return Type::File;
  if (S_ISDIR(mode)) return Type::Directory;
  return S_ISLNK(mode) ? Type::Symlink : Type::Other;
}

void addName(Listing& listing, std::string_view name, unsigned char direntType, uint64_t inode) {
  if (name == "." || name == "..") return;

  Entry& entry = listing.add(name);
  entry.type = typeFromMode(DTTOIF(direntType));
  entry.inode = inode;
}

bool isOnAnotherDevice(int folder, const Entry& entry) {
  struct stat parent;
  return entry.type == Type::Directory && fstat(folder, &parent) == 0 &&
         static_cast<uint32_t>(parent.st_dev) != entry.device;
}

void copyStat(const struct stat& status, Entry& entry) {
#ifdef __APPLE__
  const timespec& modified = status.st_mtimespec;
#else
  const timespec& modified = status.st_mtim;
#endif
  entry.type = typeFromMode(status.st_mode);
  entry.size = static_cast<uint64_t>(status.st_size);
  entry.allocated = static_cast<uint64_t>(status.st_blocks) * 512;
  entry.inode = status.st_ino;
  entry.device = static_cast<uint32_t>(status.st_dev);
  entry.mode = status.st_mode;
  entry.links = static_cast<uint32_t>(status.st_nlink);
  entry.modified = toMilliseconds(modified.tv_sec, modified.tv_nsec);
}

Descriptor openBelow(const OpenRoot& root, const std::string& path, int flags, bool followLinks) {
  if (path.empty()) return openAt(root.descriptor, ".", flags);

  const Open open = followLinks ? openAt : openWithoutLinks;
  if (path.size() < PATH_MAX) return open(root.descriptor, path, flags);
  return openInSegments(root.descriptor, path, flags, PATH_MAX - 1, open);
}

Descriptor openFolder(const OpenRoot& root, const std::string& path, bool followLinks) {
  Descriptor folder = openBelow(root, path, kReadFlags, followLinks);

  // A root that may be read but not searched has no "." to open.
  if (path.empty() && folder.failure() == EACCES) {
    return openWithoutLinks(AT_FDCWD, root.realPath, kReadFlags);
  }
  return folder;
}

Descriptor openToTraverse(const OpenRoot& root, const std::string& path) {
  return openBelow(root, path, kTraverseFlags, false);
}

Descriptor openStepwise(int from, const std::string& path, int flags) {
  return openInSegments(from, path, flags, 0, openNoFollow);
}

void readTargets(int folder, const ReadOptions& options, Progress& progress, Listing& listing) {
  if (!options.targets) return;

  char target[PATH_MAX];
  for (Entry& entry : listing.entries) {
    if (entry.type != Type::Symlink) continue;
    if (!progress.advance()) return;

    const ssize_t length =
        readlinkat(folder, listing.terminated(entry.name), target, sizeof target);
    if (length > 0) entry.target = listing.store({target, static_cast<size_t>(length)});
  }
}

}  // namespace dirscope::posix

namespace dirscope::platform {

using namespace posix;

Error openRoot(const std::string& path, std::unique_ptr<OpenRoot>& root) {
  Descriptor opened = openInSegments(AT_FDCWD, path, kTraverseFlags, PATH_MAX - 1, openAt);
  if (!opened) return toError(opened.failure());

  // A path past PATH_MAX can be opened but not resolved, and stays as it was given.
  char resolved[PATH_MAX];
  root = std::make_unique<PosixRoot>(std::move(opened));
  root->realPath = realpath(path.c_str(), resolved) ? resolved : path;
  return Error::None;
}

std::unique_ptr<OpenRoot> holdFolder(const OpenRoot& root, const std::string& path) {
  Descriptor opened = openToTraverse(root, path);
  return opened ? std::make_unique<PosixRoot>(std::move(opened)) : nullptr;
}

Error describe(const OpenRoot& root, const std::string& path, const ReadOptions& options,
               Listing& listing) {
  const size_t slash = path.rfind('/');
  const bool nested = slash != std::string::npos;
  const std::string name = nested ? path.substr(slash + 1) : path;

  Descriptor parent(-1);
  if (nested) {
    parent = openBelow(root, path.substr(0, slash), kTraverseFlags, options.followLinks);
    if (!parent) return toError(parent.failure());
  }
  const int folder = nested ? parent.get() : root.descriptor;

  Entry& entry = listing.add(name);
  if (int failure = statOne(folder, name.c_str(), options.followLinks, options, entry)) {
    return toError(failure);
  }

  Progress progress;
  readTargets(folder, options, progress, listing);
  return Error::None;
}

size_t descriptorLimit() {
  rlimit limit{};
  return getrlimit(RLIMIT_NOFILE, &limit) == 0 ? static_cast<size_t>(limit.rlim_cur) : 256;
}

void pinLibrary() {
  Dl_info library{};
  if (dladdr(reinterpret_cast<void*>(&pinLibrary), &library)) {
    dlopen(library.dli_fname, RTLD_LAZY | RTLD_NODELETE);
  }
}

}  // namespace dirscope::platform
