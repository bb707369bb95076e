// The requests that threads are working on, and which of them have stopped responding.
#pragma once

#include <cstdint>
#include <list>

#include "batch.h"
#include "platform.h"
#include "request.h"

namespace dirscope {

struct Job {
  uint32_t requestId = 0;
  uint32_t device = 0;
  const Target* target = nullptr;  // What is being read now.
  Progress progress;
  bool hasOwnThread = false;    // It does not take up one of the pool's workers.
  bool isUrgent = false;        // Its result is handed over at once.
  bool isReadingAhead = false;  // The requested folder is done, and a subfolder is being read.
  Batch* finished = nullptr;    // The thread's reads that have not been handed over yet.

  // Kept by `Jobs::tick`.
  uint32_t stepsSeen = 0;
  unsigned idleTicks = 0;
  bool isStalled = false;

  bool hasTimedOut = false;
  bool isProbed = false;  // A probe has been sent to find out whether its device still answers.
  bool isDeviceResponsive =
      false;  // The device does, so this read is stuck for a reason of its own.
};

// Not thread-safe: the pool's mutex guards it.
class Jobs {
 public:
  using Handle = std::list<Job>::iterator;

  Handle add() { return jobs_.emplace(jobs_.end()); }
  void remove(Handle job);

  Handle begin() { return jobs_.begin(); }
  Handle end() { return jobs_.end(); }
  size_t size() const { return jobs_.size(); }

  // Call at a steady rate. A job without progress for `stallAfter` ticks counts as stalled.
  void tick(unsigned stallAfter);

  // How many system calls all jobs have made, those that have ended included.
  uint64_t calls() const;

  // Pauses the jobs that have to give way, and resumes the others. With `yieldsToUrgent`, jobs give
  // way to an urgent one on their device. With `isSingle`, they also give way to the oldest job.
  // None gives way to a job that has stopped moving. True if some give way to an urgent one.
  bool takeTurns(bool yieldsToUrgent, bool isSingle);

  bool hasStalled() const { return stalled_ > 0; }

  // How many of the pool's workers are stuck, and so need a replacement.
  unsigned stalledWorkers() const { return stalledWorkers_; }

  // So many reads are stalled on the device that any further thread would get stuck too.
  bool isUnresponsive(uint32_t device) const { return hasManyStalled(device, false); }

  // As many have also timed out, so the device's queued reads may as well fail.
  bool isDead(uint32_t device) const { return hasManyStalled(device, true); }

  // A stalled read on an unresponsive device for which no probe has been sent yet, or null. It and
  // the others of its device count as probed from then on.
  const Job* takeJobToProbe();

  // A probe has been answered, so the device's probed reads no longer count against it.
  void markResponsive(uint32_t device);

 private:
  bool hasManyStalled(uint32_t device, bool onlyTimedOut) const;

  std::list<Job> jobs_;
  uint64_t callsOfEnded_ = 0;
  unsigned stalled_ = 0;
  unsigned stalledWorkers_ = 0;
};

}  // namespace dirscope
