// Opening and reading regular files, images and devices on Linux and macOS.
#include <fcntl.h>
#include <unistd.h>

#include <cerrno>

#include "posix.h"
#include "posix_state.h"

namespace dirscope {
namespace {

// O_NONBLOCK, in case the name has become a pipe's.
constexpr int kFileFlags = O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC;

// Reading a macOS placeholder never downloads it: `prepareThread` has that fail.
class PosixFile final : public OpenFile {
 public:
  explicit PosixFile(posix::Descriptor descriptor) : descriptor_(std::move(descriptor)) {}

  Error state(FileState& state) const override {
    struct stat status;
    if (fstat(descriptor_.get(), &status) != 0) return posix::toError(errno);
    if (!S_ISREG(status.st_mode)) return Error::Unstable;

    state = posix::stateOf(status);
    mayHaveHoles_ = posix::mayHaveHoles(status);
    return Error::None;
  }

  Error read(uint64_t offset, char* buffer, size_t length) const override {
    for (size_t done = 0; done < length;) {
      const ssize_t count =
          pread(descriptor_.get(), buffer + done, length - done, static_cast<off_t>(offset + done));
      if (count == 0) return Error::Unstable;
      if (count < 0 && errno != EINTR) return posix::toError(errno);
      if (count > 0) done += static_cast<size_t>(count);
    }
    return Error::None;
  }

  uint64_t holeAt(uint64_t offset) const override {
    if (!mayHaveHoles_) return 0;

    const auto start = static_cast<off_t>(offset);
    const off_t data = lseek(descriptor_.get(), start, SEEK_DATA);
    const bool isLastHole = data < 0 && errno == ENXIO;
    if (data <= start && !isLastHole) return 0;

    // From within data, macOS seeks to the next run of data, so both calls have to agree.
    if (lseek(descriptor_.get(), start, SEEK_HOLE) != start) return 0;
    return isLastHole ? opened.size - offset : static_cast<uint64_t>(data - start);
  }

  int descriptor() const override { return descriptor_.get(); }

 private:
  const posix::Descriptor descriptor_;
  mutable bool mayHaveHoles_ = false;  // As of the last call to `state`.
};

posix::Descriptor openKeepingAccessTime(const OpenRoot& root, const std::string& path) {
#ifdef O_NOATIME
  // Only a file's owner may ask for that.
  posix::Descriptor file = posix::openBelow(root, path, kFileFlags | O_NOATIME, false);
  if (file.failure() != EPERM) return file;
#endif
  return posix::openBelow(root, path, kFileFlags, false);
}

}  // namespace

Error platform::openFile(const OpenRoot& root, const std::string& path,
                         std::unique_ptr<OpenFile>& file) {
  posix::Descriptor descriptor = openKeepingAccessTime(root, path);
  if (!descriptor) return posix::toError(descriptor.failure());

  file = std::make_unique<PosixFile>(std::move(descriptor));
  return file->state(file->opened);
}

Error platform::openVolume(const std::string& path, std::unique_ptr<ByteSource>& source) {
  posix::Descriptor descriptor(open(path.c_str(), kFileFlags));
  if (!descriptor) return posix::toError(descriptor.failure());

  source = std::make_unique<PosixFile>(std::move(descriptor));
  return Error::None;
}

}  // namespace dirscope
