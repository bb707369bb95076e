// inotify, read on a thread of its own: the kernel's queue must not overflow while JavaScript is
// busy, and a thousand events in one folder should reach JavaScript as one.
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>
#include <unistd.h>

#include <mutex>
#include <system_error>
#include <thread>
#include <unordered_set>
#include <utility>

#include "../core/folder_watcher.h"
#include "../posix/posix.h"

namespace dirscope {
namespace {

// Reading is not among them, so a scan causes no event. A write through mmap shows only on close.
constexpr uint32_t kEvents = IN_CREATE | IN_DELETE | IN_MOVE | IN_MODIFY | IN_CLOSE_WRITE |
                             IN_ATTRIB | IN_DELETE_SELF | IN_MOVE_SELF | IN_EXCL_UNLINK;

constexpr int kNoWatch = -1;

// A pause between reads lets events gather. The kernel queues 16,384 by default.
constexpr std::chrono::milliseconds kPause{15};
constexpr size_t kBufferBytes = 64 * 1024;

class InotifyWatcher : public FolderWatcher {
 public:
  explicit InotifyWatcher(std::function<void()> wake) : wake_(std::move(wake)) {}

  bool isOpen() const { return inotify_ && closeSignal_; }

  bool add(const OpenRoot& root, const std::string& path, uint32_t key) override {
    // inotify takes only paths. This one is short, and no link can redirect it.
    const posix::Descriptor folder = posix::openFolder(root, path, false);
    const std::string shortPath = "/proc/self/fd/" + std::to_string(folder.get());

    for (;;) {
      const uint64_t removalsBefore = removals_;
      const int watch =
          folder ? inotify_add_watch(inotify_.get(), shortPath.c_str(), kEvents) : kNoWatch;

      // A folder that was moved has one watch under two keys. If the old key was removed just now,
      // that watch is gone, and its last event may have been taken before this key was known.
      std::lock_guard lock(mutex_);
      if (removals_ != removalsBefore) continue;

      assign(key, watch);
      return watch != kNoWatch;
    }
  }

  void remove(uint32_t key) override {
    std::lock_guard lock(mutex_);
    assign(key, kNoWatch);
  }

  FolderChanges take() override {
    std::lock_guard lock(mutex_);
    FolderChanges changes;
    changes.hasOverflowed = std::exchange(hasOverflowed_, false);

    // One pass takes under a millisecond, and saves keeping a map from watches to keys.
    for (uint32_t key = 0; key < watches_.size(); key++) {
      if (changed_.count(watches_[key]) > 0) changes.keys.push_back(key);
    }
    changed_ = {};
    return changes;
  }

  void close() override {
    std::lock_guard lock(mutex_);
    wake_ = nullptr;
    eventfd_write(closeSignal_.get(), 1);
  }

  void readUntilClosed() {
    pollfd sources[] = {{inotify_.get(), POLLIN, 0}, {closeSignal_.get(), POLLIN, 0}};
    std::vector<char> buffer(kBufferBytes);

    for (;;) {
      poll(sources, 2, -1);
      if (sources[1].revents != 0) return;

      const ssize_t filled = read(inotify_.get(), buffer.data(), buffer.size());
      if (filled > 0) record(buffer.data(), static_cast<size_t>(filled));
      if (filled < static_cast<ssize_t>(kBufferBytes / 4)) std::this_thread::sleep_for(kPause);
    }
  }

 private:
  // Needs the mutex held. Another key that shares the old watch is told so by IN_IGNORED.
  void assign(uint32_t key, int watch) {
    if (key >= watches_.size()) watches_.resize(key + 1, kNoWatch);

    const int old = std::exchange(watches_[key], watch);
    if (old == kNoWatch || old == watch) return;
    inotify_rm_watch(inotify_.get(), old);
    removals_++;
  }

  void record(const char* buffer, size_t size) {
    std::lock_guard lock(mutex_);
    const bool hasWoken = hasOverflowed_ || !changed_.empty();

    for (size_t at = 0; at < size;) {
      const auto* event = reinterpret_cast<const inotify_event*>(buffer + at);
      at += sizeof *event + event->len;

      if (event->mask & IN_Q_OVERFLOW) {
        hasOverflowed_ = true;
      } else {
        changed_.insert(event->wd);
      }
    }
    if (!hasWoken && wake_) wake_();
  }

  const posix::Descriptor inotify_{inotify_init1(IN_NONBLOCK | IN_CLOEXEC)};
  const posix::Descriptor closeSignal_{eventfd(0, EFD_CLOEXEC)};

  std::mutex mutex_;
  std::function<void()> wake_;
  std::vector<int> watches_;  // By key.
  std::unordered_set<int> changed_;
  std::atomic<uint64_t> removals_{0};
  bool hasOverflowed_ = false;
};

}  // namespace

std::shared_ptr<FolderWatcher> platform::createFolderWatcher(std::function<void()> wake) try {
  auto watcher = std::make_shared<InotifyWatcher>(std::move(wake));
  if (!watcher->isOpen()) return nullptr;

  std::thread([watcher] { watcher->readUntilClosed(); }).detach();
  return watcher;
} catch (const std::system_error&) {
  return nullptr;
}

}  // namespace dirscope
