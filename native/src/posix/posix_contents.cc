// Opening and reading regular files, images and devices on Linux and macOS.
#include <fcntl.h>
#include <unistd.h>

#include <cerrno>

#include "posix.h"
#include "posix_state.h"

#ifdef __linux__
#include <linux/fs.h>
#include <sys/ioctl.h>
#endif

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

#ifdef __linux__
  Error shareBlocksWith(const OpenFile& source, uint64_t start, uint64_t length) const override {
    // The ioctl takes a header and one record for each destination. It may do less than is asked.
    uint64_t words[(sizeof(file_dedupe_range) + sizeof(file_dedupe_range_info)) / 8] = {};
    auto* request = reinterpret_cast<file_dedupe_range*>(words);
    file_dedupe_range_info& destination = request->info[0];
    request->dest_count = 1;
    destination.dest_fd = descriptor_.get();

    for (uint64_t done = 0; done < length; done += destination.bytes_deduped) {
      request->src_offset = destination.dest_offset = start + done;
      request->src_length = length - done;
      const int from = static_cast<const PosixFile&>(source).descriptor_.get();
      if (ioctl(from, FIDEDUPERANGE, request) != 0) return toSharingError(errno);

      if (destination.status == FILE_DEDUPE_RANGE_DIFFERS) return Error::Differs;
      if (destination.status < 0) return toSharingError(-destination.status);
      if (destination.bytes_deduped == 0) return Error::Unsupported;
    }
    return Error::None;
  }

  static Error toSharingError(int number) {
    if (number == EROFS) return Error::ReadOnly;
    if (number == ENOSPC || number == EDQUOT) return Error::NoSpace;
    if (number == ETXTBSY) return Error::Busy;

    const bool isRefused =
        number == EOPNOTSUPP || number == ENOTTY || number == EXDEV || number == EINVAL;
    return isRefused ? Error::Unsupported : posix::toError(number);
  }
#endif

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
