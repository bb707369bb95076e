// Decides how many threads should read at once. On a warm cache, more threads than cores only get
// in each other's way. When the cores are idle although reads are queued, the threads are waiting
// for a disk, and more of them keep its queue full. But some slow disks answer one request at a
// time, and there each further thread only makes clicks and other programs wait. So a slow disk is
// tried with a single thread, which stays if it gets as much done.
#pragma once

#include <chrono>
#include <cstdint>

namespace dirscope {

// The CPU time that all threads of this process have used.
double processCpuSeconds();

class Concurrency {
 public:
  // What has happened since the last decision.
  struct Interval {
    double seconds;
    double load;  // The share of all cores that was in use.
    double callsPerSecond;
    bool hasQueuedReads;
  };

  Concurrency(unsigned maxThreads, bool isBackground);

  // One thread, one for each core, or the maximum.
  unsigned threads() const { return isSingle_ ? 1 : threads_; }

  // Whether the reads that are under way have to take turns.
  bool isSingle() const { return isSingle_; }

  // Whether the disk has shown that it answers several requests at once.
  bool isDiskParallel() const { return isDiskParallel_; }

  // Whether enough time has passed for `update`.
  bool isDue() const;

  // Measures an interval, and decides on it. `calls` counts the system calls of all reads so far.
  void update(uint64_t calls, bool hasQueuedReads);

  // Begins a new interval, since this one says nothing about the threads.
  void restart(uint64_t calls);

  void decide(const Interval& interval);

 private:
  const unsigned maxThreads_;
  const bool isBackground_;
  unsigned threads_;

  bool isSingle_ = false;
  bool isDiskParallel_ = false;
  double rateOfMany_ = 0;   // The calls a second that the single thread has to match.
  double secondsLeft_ = 0;  // Until the other of "one" and "many" is tried.

  std::chrono::steady_clock::time_point measuredAt_ = std::chrono::steady_clock::now();
  double cpuSeconds_ = processCpuSeconds();
  uint64_t calls_ = 0;
};

}  // namespace dirscope
