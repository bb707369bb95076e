// Threads that read the folders they are asked for. Which folders count is TypeScript's decision,
// so the pool knows nothing of depth, filters or priority.
#pragma once

#include <chrono>
#include <condition_variable>
#include <ctime>
#include <deque>
#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "batch.h"
#include "reading.h"

namespace dirscope {

struct Request {
  uint32_t requestId;
  uint32_t device;  // Lets the pool keep away from a device that has stopped answering.
  std::string path;
  bool readsAhead = false;
};

// Threads are detached and share ownership of the pool: nothing ever waits for one, so a call
// that is stuck in the kernel holds up neither `close` nor the end of the process.
class Pool : public std::enable_shared_from_this<Pool> {
 public:
  using Read = std::function<void(const std::string& path, Progress& progress, Listing& listing)>;

  // `wake` says that `take` has something. It is called on any thread, never after `close`.
  Pool(Read read, unsigned threads, bool background, std::function<void()> wake);

  void submit(std::vector<Request> requests);

  // Exchanges an empty batch for the reads that have finished.
  void take(Batch& batch);

  // Whether a thread is in the midst of the folder that a requestId asked for.
  bool isReading(uint32_t requestId);

  // Call at a steady beat. A read without progress for `stallAfter` beats gets its thread
  // replaced, and its requestId is returned. After `giveUpAfter` beats it fails as timed out.
  std::vector<uint32_t> inspect(unsigned stallAfter, unsigned giveUpAfter);

  // Drops the queue and stops each running read at its next system call.
  void close();

 private:
  struct Job {
    uint32_t requestId = 0;
    uint32_t device = 0;
    Progress progress;
    uint32_t stepsSeen = 0;
    unsigned quietBeats = 0;
    bool stalled = false;
    bool isAhead = false;       // What was asked for has been read.
    Batch* finished = nullptr;  // The thread's own: the reads that wait to be handed over.
  };

  // All but `work` need the mutex held.
  void work();
  void run(Request request, Listing& listing, Batch& finished, std::unique_lock<std::mutex>& lock);
  void hire();
  void adjustWidth();
  void handOver(Job& job);
  void noteAnswer();
  void fail(uint32_t requestId, Error error);
  std::deque<Request>::iterator nextRequest();
  bool isJammed(uint32_t device) const;
  bool isDead(uint32_t device) const;

  const Read read_;
  const unsigned limit_;
  const bool background_;
  const std::function<void()> wake_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Request> queue_;
  std::list<Job> jobs_;
  Batch done_;
  size_t answered_ = 0;  // How many requests `done_` answers.
  std::chrono::steady_clock::time_point lastTaken_ = std::chrono::steady_clock::now();
  unsigned width_;  // How many threads may work now: one for each core, or the limit.
  std::chrono::steady_clock::time_point lastWeighed_ = lastTaken_;
  std::clock_t processorTime_ = std::clock();
  unsigned threads_ = 0;
  unsigned stalled_ = 0;
  bool woken_ = false;
  bool closed_ = false;
};

}  // namespace dirscope
