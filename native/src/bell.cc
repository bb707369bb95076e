#include "bell.h"

#include <system_error>
#include <utility>

namespace dirscope {

Bell::Bell(std::function<void()> wake, bool isRelayed) : wake_(std::move(wake)) {
  try {
    if (isRelayed) relay_ = std::thread([this] { relay(); });
  } catch (const std::system_error&) {
    // Whoever rings makes the call.
  }
}

Bell::~Bell() {
  silence();
  if (relay_.joinable()) relay_.join();
}

void Bell::ring() {
  std::unique_lock lock(mutex_);
  if (isSilenced_) return;
  if (!relay_.joinable()) return wake_();

  isRung_ = true;
  lock.unlock();
  changed_.notify_one();
}

void Bell::silence() {
  std::lock_guard lock(mutex_);
  isSilenced_ = true;
  changed_.notify_one();
}

void Bell::relay() {
  std::unique_lock lock(mutex_);
  for (;;) {
    changed_.wait(lock, [this] { return isRung_ || isSilenced_; });
    if (isSilenced_) return;

    isRung_ = false;
    wake_();
  }
}

}  // namespace dirscope
