// Everything that differs between operating systems. The build picks one implementation.
//
// Paths are bytes: whatever the file system holds on POSIX, WTF-8 on Windows. A path below a root
// is relative, separated by '/', and free of "." and ".."; the empty path is the root itself.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <memory>
#include <mutex>
#include <string>

#include "listing.h"

namespace dirscope {

struct ReadOptions {
  bool stats = true;         // If false, only names and types are needed.
  bool targets = true;       // Read what links point to.
  bool created = false;      // Fetch birth times.
  bool followLinks = false;  // Links in the path that is asked for may be followed.
  bool mayDownload = false;  // A folder that is only in the cloud may be fetched.
  bool fresh = false;        // Linux: ask a FUSE program or a server, and not the kernel's cache.
  size_t bufferSize = 64 * 1024;
  unsigned threads = 1;  // How many threads may share the work on one huge folder.
};

// Shared by a read and its owner: the read reports progress, and the owner can pause or cancel it.
class Progress {
 public:
  // Call between system calls. False means: stop, nobody wants the result.
  bool advance() {
    // Not an atomic increment: threads that share a folder may lose counts, but only a change
    // matters.
    steps_.store(steps() + 1, std::memory_order_relaxed);

    if (isPaused()) waitWhilePaused();
    return !cancelled();
  }

  void setPaused(bool isToPause) {
    if (isToPause == isPaused()) return;

    std::lock_guard lock(mutex_);
    isPaused_ = isToPause;
    resumed_.notify_all();
  }

  void cancel() {
    cancelled_.store(true, std::memory_order_relaxed);
    setPaused(false);
  }

  bool cancelled() const { return cancelled_.load(std::memory_order_relaxed); }
  bool isPaused() const { return isPaused_.load(std::memory_order_relaxed); }
  uint32_t steps() const { return steps_.load(std::memory_order_relaxed); }

  // Whether the read stands still because it is paused, and not in a system call.
  bool isWaiting() const { return waiting_ > 0; }

 private:
  void waitWhilePaused() {
    std::unique_lock lock(mutex_);
    waiting_++;
    resumed_.wait(lock, [this] { return !isPaused(); });
    waiting_--;
  }

  std::atomic<uint32_t> steps_{0};
  std::atomic<bool> cancelled_{false};
  std::atomic<bool> isPaused_{false};
  std::atomic<unsigned> waiting_{0};
  std::mutex mutex_;
  std::condition_variable resumed_;
};

// A folder held open. Each platform derives from this to own its handle.
struct OpenRoot {
  virtual ~OpenRoot() = default;

  std::string realPath;  // Absolute, with links resolved, as a user would write it.
  int descriptor = -1;   // Where the system has descriptors.
};

namespace platform {

// The system call that does the work, for `dirscope --version`.
const char* name();

// Opens the folder at an absolute path, following links.
Error openRoot(const std::string& path, std::unique_ptr<OpenRoot>& root);

// Opens a folder below a root to serve as a root itself, following no link. Null if that fails.
std::unique_ptr<OpenRoot> holdFolder(const OpenRoot& root, const std::string& path);

// Appends the folder's entries in the file system's order. Unless the options allow it, no link on
// the way is followed. An entry whose stat fails carries its own error.
Error readFolder(const OpenRoot& root, const std::string& path, const ReadOptions& options,
                 Progress& progress, Listing& listing);

// Appends one entry that describes the path itself.
Error describe(const OpenRoot& root, const std::string& path, const ReadOptions& options,
               Listing& listing);

// Called once on each thread before it reads. A background thread gets a low priority.
void prepareThread(bool background);

// How many descriptors or handles the process may hold.
size_t descriptorLimit();

// Keeps this library from being unloaded: a thread stuck in the kernel may outlive its Node worker.
void pinLibrary();

}  // namespace platform
}  // namespace dirscope
