// Decides how many threads should read at once. On a warm cache, more threads than cores only get
// in each other's way. When the cores are idle although reads are queued, the threads are waiting
// for a disk, and more of them keep its queue full.
#pragma once

#include <chrono>

namespace dirscope {

// The CPU time that all threads of this process have used.
double processCpuSeconds();

class Concurrency {
 public:
  Concurrency(unsigned maxThreads, bool isBackground);

  // Either one thread for each core, or the maximum.
  unsigned threads() const { return threads_; }

  // Call often: it measures the CPU load when enough time has passed. True if more threads are due.
  bool update(bool hasQueuedReads);

 private:
  const unsigned maxThreads_;
  const bool isBackground_;
  unsigned threads_;
  std::chrono::steady_clock::time_point measuredAt_ = std::chrono::steady_clock::now();
  double cpuSeconds_ = processCpuSeconds();
};

}  // namespace dirscope
