// How the threads call for JavaScript's attention.
#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace dirscope {

// A thread of low priority loses its core to whoever it wakes, in the midst of the call. Node then
// waits for that call to end, and before libuv 1.45 it spins. So such a thread has the call
// relayed by one of ordinary priority.
class Bell {
 public:
  Bell(std::function<void()> wake, bool isRelayed);
  ~Bell();

  // May be called on any thread.
  void ring();

  // Once this has returned, `wake` is not called again.
  void silence();

 private:
  void relay();

  const std::function<void()> wake_;
  std::mutex mutex_;
  std::condition_variable changed_;
  bool isRung_ = false;
  bool isSilenced_ = false;
  std::thread relay_;
};

}  // namespace dirscope
