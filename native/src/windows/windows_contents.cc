// Opening and reading regular files, images and devices on Windows.
#include <functional>

#include "../core/contents.h"
#include "windows_entry.h"
#include "windows_text.h"

// It needs windows.h first.
#include <winioctl.h>

namespace dirscope {
namespace {

using namespace windows;

uint64_t toNanoseconds(LARGE_INTEGER ticks) {
  return static_cast<uint64_t>(std::max<int64_t>(ticks.QuadPart - kUnixEpochTicks, 0)) * 100;
}

// A handle that is open for overlapped reads needs an event to wait on.
Error readAt(const Handle& handle, uint64_t offset, char* buffer, size_t length,
             HANDLE event = nullptr) {
  for (size_t done = 0; done < length;) {
    OVERLAPPED position{};
    position.hEvent = event;
    position.Offset = static_cast<DWORD>(offset + done);
    position.OffsetHigh = static_cast<DWORD>((offset + done) >> 32);

    DWORD count = 0;
    bool isRead =
        ReadFile(handle.get(), buffer + done, static_cast<DWORD>(length - done), &count, &position);
    if (event && (isRead || GetLastError() == ERROR_IO_PENDING)) {
      isRead = GetOverlappedResult(handle.get(), &position, &count, TRUE);
    }
    if (!isRead && GetLastError() != ERROR_HANDLE_EOF) return toError(GetLastError());
    if (count == 0) return Error::Unstable;
    done += count;
  }
  return Error::None;
}

struct WindowsVolume final : ByteSource {
  // A device is read past the cache, which would only lose what other programs need. Without
  // overlapping, Windows would let only one thread read at a time.
  explicit WindowsVolume(const std::wstring& path)
      : handle(path, GENERIC_READ, true,
               FILE_FLAG_OVERLAPPED |
                   (path.compare(0, 4, LR"(\\.\)") == 0 ? FILE_FLAG_NO_BUFFERING : 0)) {}

  Error read(uint64_t offset, char* buffer, size_t length) const override {
    const std::unique_ptr<void, decltype(&CloseHandle)> event(
        CreateEventW(nullptr, TRUE, FALSE, nullptr), &CloseHandle);
    return event ? readAt(handle, offset, buffer, length, event.get()) : Error::OutOfMemory;
  }

  const Handle handle;
};

class WindowsFile final : public OpenFile {
 public:
  // The last name is followed, since a compressed or deduplicated file is a reparse point that
  // gives its data only then. `Opened` still refuses a link, which ends up at another path.
  WindowsFile(const WindowsRoot& root, const std::string& path, DWORD attributes)
      : file_(root, path, GENERIC_READ, true, {}),
        isPlainSparse_((attributes & FILE_ATTRIBUTE_SPARSE_FILE) &&
                       !(attributes & FILE_ATTRIBUTE_REPARSE_POINT)) {}

  Error state(FileState& state) const override {
    if (file_.error != Error::None) return file_.error;

    const auto basic = query<FILE_BASIC_INFO>(file_.handle, FileBasicInfo);
    const auto standard = query<FILE_STANDARD_INFO>(file_.handle, FileStandardInfo);
    state.size = static_cast<uint64_t>(standard.EndOfFile.QuadPart);
    state.modified = toNanoseconds(basic.LastWriteTime);
    state.changed = std::max(toNanoseconds(basic.ChangeTime), toNanoseconds(basic.CreationTime));

    // Where a driver has no ids, the path has to tell two files apart.
    state.inode =
        uint64_t{file_.information.nFileIndexHigh} << 32 | file_.information.nFileIndexLow;
    if (state.inode == 0 || state.inode == UINT64_MAX) {
      state.inode = std::hash<std::wstring>()(file_.longPath);
    }
    return Error::None;
  }

  Error read(uint64_t offset, char* buffer, size_t length) const override {
    return readAt(file_.handle, offset, buffer, length);
  }

  uint64_t holeAt(uint64_t offset) const override {
    if (!isPlainSparse_) return 0;

    FILE_ALLOCATED_RANGE_BUFFER asked{}, first{};
    asked.FileOffset.QuadPart = static_cast<LONGLONG>(offset);
    asked.Length.QuadPart = static_cast<LONGLONG>(opened.size - offset);
    DWORD filled = 0;
    const bool isAnswered =
        DeviceIoControl(file_.handle.get(), FSCTL_QUERY_ALLOCATED_RANGES, &asked, sizeof asked,
                        &first, sizeof first, &filled, nullptr);
    if (isAnswered && filled == 0) return opened.size - offset;
    if (filled != sizeof first) return 0;
    return std::max(static_cast<uint64_t>(first.FileOffset.QuadPart), offset) - offset;
  }

 private:
  const Opened file_;
  // A deduplicated file is sparse too, but keeps its data behind a reparse point.
  const bool isPlainSparse_;
};

// Looks at the attributes alone, which downloads nothing.
Error checkIsLocalFile(const WindowsRoot& root, const std::string& path, Entry& entry) {
  const Opened opened(root, path, FILE_READ_ATTRIBUTES, false, {});
  if (opened.error != Error::None) return opened.error;

  opened.describe(entry);
  if (entry.type != Type::File) return Error::Unstable;
  return entry.mode & (kOffline | kRecallOnDataAccess) ? Error::InCloud : Error::None;
}

}  // namespace

Error platform::openFile(const OpenRoot& openRoot, const std::string& path,
                         std::unique_ptr<OpenFile>& file) {
  const auto& root = static_cast<const WindowsRoot&>(openRoot);
  Entry entry;
  if (const Error error = checkIsLocalFile(root, path, entry); error != Error::None) return error;

  file = std::make_unique<WindowsFile>(root, path, entry.mode);
  return file->state(file->opened);
}

Error platform::openVolume(const std::string& path, std::unique_ptr<ByteSource>& source) {
  auto volume = std::make_unique<WindowsVolume>(withLongPrefix(toWide(path)));
  if (!volume->handle) return volume->handle.failure();

  source = std::move(volume);
  return Error::None;
}

}  // namespace dirscope
