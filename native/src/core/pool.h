// Threads that read the folders they are asked for, first come first served. The order, and which
// folders count, are decided in TypeScript: see native/engine/scheduler.ts.
#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <unordered_map>
#include <vector>

#include "batch.h"
#include "concurrency.h"
#include "jobs.h"
#include "request.h"

namespace dirscope {

// Threads are detached and share ownership of the pool: nothing ever waits for one, so a call
// that is stuck in the kernel holds up neither `close` nor the end of the process.
class Pool : public std::enable_shared_from_this<Pool> {
 public:
  using Read = std::function<void(const Target& target, Progress& progress, Listing& listing)>;

  // The form of a batch that has a very large listing. Its thread makes the columns, if any.
  enum class LargeBatches { AsEntries, AsColumns, AsColumnsWithCreated };

  // `wake` says that `take` has something. It is called on any thread, never after `close`.
  Pool(Read read, unsigned maxThreads, bool isBackground, std::function<void()> wake,
       LargeBatches largeBatches = LargeBatches::AsColumns);

  void submit(std::vector<Request> requests);

  // Makes a request urgent that has been submitted already. It is still read only once.
  void promote(uint32_t requestId);

  // Leaves the processor to a window for a moment: only urgent reads begin. A rest is followed by
  // at least as long a time of work, so a stream of clicks cannot stop a scan.
  void rest(std::chrono::milliseconds duration);

  // Exchanges an empty batch for the reads that have finished.
  void take(Batch& batch);

  // Call at a steady rate. A read without progress for `stallAfter` ticks gets its thread
  // replaced, and its id is returned. After `timeOutAfter` ticks it fails as timed out, and
  // if it then returns after all, it fails once more as cancelled.
  std::vector<uint32_t> findStalled(unsigned stallAfter, unsigned timeOutAfter);

  // Drops the queue and stops each running read at its next system call.
  void close();

 private:
  using Lock = std::unique_lock<std::mutex>;

  void runWorker();
  void runUrgent(Request request);
  void runProbe(const Target& target, uint32_t device);

  // These need the mutex held. Those that take the lock release it while they read or copy.
  void run(Request request, Listing& listing, Batch& finished, Lock& lock);
  void deliverLarge(Job& job, Origin origin, Listing& listing, Lock& lock);
  void pace();
  void spawnWorkers();
  void spawnUrgent(Request request);
  void spawnProbe(const Job& stalled);
  bool isResting() const { return std::chrono::steady_clock::now() < restEnd_; }
  unsigned wantedWorkers() const;
  std::deque<Request>::iterator nextRequest();
  void checkQueuedRequests(std::vector<uint32_t>& stalled);
  void fail(uint32_t requestId, Error error);
  void noteAnswer(bool isUrgent);
  void wakeOnce();

  const Read read_;
  const bool isBackground_;
  const LargeBatches largeBatches_;
  const size_t batchEntries_;
  const std::function<void()> wake_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Request> queue_;
  Jobs jobs_;
  std::unordered_map<uint32_t, std::string> lastAnswered_;  // A folder's path, for each device.
  Concurrency concurrency_;
  bool isYielding_ = false;  // Reads are held back for a click, which says nothing of the disk.
  std::chrono::steady_clock::time_point restEnd_;
  unsigned workers_ = 0;
  uint64_t submissions_ = 0;

  Batch done_;
  std::deque<Batch> large_;  // Each has a very large listing, and is taken by itself.
  size_t answered_ = 0;      // How many requests `done_` answers.
  std::chrono::steady_clock::time_point lastTaken_ = std::chrono::steady_clock::now();
  bool hasWoken_ = false;
  bool isClosed_ = false;
};

}  // namespace dirscope
