// A watch is an open handle, and Windows refuses to rename or recycle a folder that has one below
// it. So the watch is on the top of the root's volume, and changes outside the root are dropped.
#include "windows_watcher.h"

#include <cstddef>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>

#include "../core/platform.h"
#include "windows_handle.h"
#include "windows_text.h"
#include "windows_volume.h"

namespace dirscope::windows {
namespace {

static_assert(offsetof(FILE_NOTIFY_INFORMATION, Action) == offsetof(ChangeHeader, action));
static_assert(offsetof(FILE_NOTIFY_INFORMATION, FileNameLength) ==
              offsetof(ChangeHeader, pathBytes));
static_assert(offsetof(FILE_NOTIFY_INFORMATION, FileName) == sizeof(ChangeHeader));
static_assert(FILE_ACTION_MODIFIED == kModifiedAction);

// The time of last access is not among them, so a scan causes no event.
constexpr DWORD kEvents = FILE_NOTIFY_CHANGE_FILE_NAME | FILE_NOTIFY_CHANGE_DIR_NAME |
                          FILE_NOTIFY_CHANGE_ATTRIBUTES | FILE_NOTIFY_CHANGE_SIZE |
                          FILE_NOTIFY_CHANGE_LAST_WRITE | FILE_NOTIFY_CHANGE_CREATION |
                          FILE_NOTIFY_CHANGE_SECURITY;

// Between two calls, the system gathers records in a buffer of the same size. A share refuses one
// above 64 KiB.
constexpr DWORD kLocalBufferBytes = 1024 * 1024;
constexpr DWORD kShareBufferBytes = 64 * 1024;

// A pause between calls lets records gather.
constexpr DWORD kPauseMs = 15;

// An event object that stays set until it is reset.
using Event = std::unique_ptr<void, decltype(&CloseHandle)>;

Event createEvent() { return {CreateEventW(nullptr, TRUE, FALSE, nullptr), &CloseHandle}; }

// Owns the handle and the buffer, which the system may write to for as long as a request is open.
class ChangeReader {
 public:
  explicit ChangeReader(const Volume& volume)
      : top_(volume.top, FILE_LIST_DIRECTORY, true, FILE_FLAG_OVERLAPPED),
        size_(volume.isShare ? kShareBufferBytes : kLocalBufferBytes),
        buffer_(new char[size_]) {}

  ~ChangeReader() {
    if (!isPending_) return;
    DWORD filled = 0;
    CancelIoEx(top_.get(), &request_);
    GetOverlappedResult(top_.get(), &request_, &filled, TRUE);
  }

  // Changes are recorded from the first request on. False if the volume cannot be watched.
  bool request() {
    if (!top_ || !done_) return false;

    request_ = {};
    request_.hEvent = done_.get();
    ResetEvent(done_.get());
    isPending_ = ReadDirectoryChangesW(top_.get(), buffer_.get(), size_, TRUE, kEvents, nullptr,
                                       &request_, nullptr);
    return isPending_;
  }

  // The records, which last until the next request, and are empty after an overflow. Nothing if
  // the watch has failed, or `stop` is set.
  std::optional<std::string_view> wait(const Event& stop) {
    const HANDLE events[] = {stop.get(), done_.get()};
    if (WaitForMultipleObjects(2, events, FALSE, INFINITE) != WAIT_OBJECT_0 + 1)
      return std::nullopt;
    isPending_ = false;

    DWORD filled = 0;
    if (GetOverlappedResult(top_.get(), &request_, &filled, FALSE)) {
      return std::string_view(buffer_.get(), filled <= size_ ? filled : 0);
    }
    if (GetLastError() == ERROR_NOTIFY_ENUM_DIR) return std::string_view();
    return std::nullopt;
  }

 private:
  const Handle top_;
  const Event done_ = createEvent();
  const DWORD size_;
  const std::unique_ptr<char[]> buffer_;
  OVERLAPPED request_{};
  bool isPending_ = false;
};

// Takes and gives a path from `top`.
std::optional<std::wstring> toLongPath(const std::wstring& top, const std::wstring& path) {
  for (std::wstring longPath(MAX_PATH, L'\0');;) {
    const auto room = static_cast<DWORD>(longPath.size());
    const DWORD length = GetLongPathNameW((top + path).c_str(), longPath.data(), room);
    if (length < top.size()) return std::nullopt;
    if (length < room) return longPath.substr(top.size(), length - top.size());
    longPath.resize(length + 1);
  }
}

class VolumeWatcher : public TreeWatcher {
 public:
  explicit VolumeWatcher(std::function<void()> wake) : wake_(std::move(wake)) {}

  bool isOpen() const { return closeSignal_ != nullptr; }

  bool isReliable() override {
    std::lock_guard lock(mutex_);
    return isReliable_;
  }

  ChangedFolders take() override {
    std::lock_guard lock(mutex_);
    hasWoken_ = false;
    return std::exchange(changed_, {});
  }

  void close() override {
    std::lock_guard lock(mutex_);
    wake_ = nullptr;
    SetEvent(closeSignal_.get());
  }

  // The watcher's thread. Every call that can wait for a drive is made here.
  void run(const std::wstring& root) {
    platform::prepareThread(false);
    try {
      if (const auto volume = findVolumeToWatch(root)) readUntilClosed(*volume, root);
    } catch (const std::bad_alloc&) {
      // The watch ends as after any other failure.
    }
    setReliable(false);
  }

 private:
  void readUntilClosed(const Volume& volume, const std::wstring& root) {
    const auto lookUp = [&](const std::wstring& path) { return toLongPath(volume.top, path); };
    const ChangeFilter filter((root + L'\\').substr(volume.top.size()), {isSameName, lookUp});
    ChangeReader reader(volume);
    if (!reader.request()) return;

    // A server may leave out changes without a word. A volume that is mounted in a folder is not
    // told when that folder is renamed.
    setReliable(!volume.isShare && !volume.isMountedInFolder);

    while (const auto records = reader.wait(closeSignal_)) {
      record(filter.foldersIn(*records));
      if (!records->empty() && records->size() < kShareBufferBytes / 4) Sleep(kPauseMs);
      if (!reader.request()) return;
    }
  }

  void record(const ChangedFolders& found) {
    if (found.paths.empty() && !found.hasOverflowed) return;

    std::lock_guard lock(mutex_);
    for (const std::string& path : found.paths) changed_.add(path);
    changed_.hasOverflowed |= found.hasOverflowed;
    wakeOnce();
  }

  void setReliable(bool isReliable) {
    std::lock_guard lock(mutex_);
    if (std::exchange(isReliable_, isReliable) == isReliable) return;
    if (!isReliable) changed_.hasOverflowed = true;
    wakeOnce();
  }

  // Needs the mutex held.
  void wakeOnce() {
    if (!std::exchange(hasWoken_, true) && wake_) wake_();
  }

  const Event closeSignal_ = createEvent();

  std::mutex mutex_;
  std::function<void()> wake_;
  ChangedFolders changed_;
  bool isReliable_ = false;
  bool hasWoken_ = false;  // Since the last `take`.
};

}  // namespace

std::shared_ptr<TreeWatcher> watchTree(const std::string& rootPath,
                                       std::function<void()> wake) try {
  auto watcher = std::make_shared<VolumeWatcher>(std::move(wake));
  if (!watcher->isOpen()) return nullptr;

  std::thread([watcher, root = withLongPrefix(toWide(rootPath))] { watcher->run(root); }).detach();
  return watcher;
} catch (const std::system_error&) {
  return nullptr;
}

}  // namespace dirscope::windows
