#include "pool.h"

#include <algorithm>
#include <system_error>
#include <thread>
#include <utility>

#include "read_ahead.h"
#include "shortcut.h"

namespace dirscope {
namespace {

// Each hand-over wakes the JavaScript thread, so results gather until they reach this size or age.
// Small batches need small buffers, but beside a window each wake-up competes with drawing.
constexpr size_t kBatchEntries = 2000;
constexpr size_t kBackgroundBatchEntries = 6000;
constexpr std::chrono::milliseconds kBatchAge{50};

// Copying so many entries under the mutex would hold up the JavaScript thread.
constexpr size_t kLargeListingEntries = 50000;

constexpr std::chrono::seconds kIdleTimeout{1};

}  // namespace

Pool::Pool(Read read, unsigned maxThreads, bool isBackground, std::function<void()> wake,
           LargeBatches largeBatches)
    : read_(std::move(read)),
      isBackground_(isBackground),
      largeBatches_(largeBatches),
      batchEntries_(isBackground ? kBackgroundBatchEntries : kBatchEntries),
      wake_(std::move(wake)),
      concurrency_(maxThreads, isBackground) {}

void Pool::submit(std::vector<Request> requests) {
  std::lock_guard lock(mutex_);
  if (isClosed_) return;

  submissions_++;
  for (Request& request : requests) {
    request.submission = submissions_;
    if (request.isUrgent) {
      spawnUrgent(std::move(request));
    } else {
      queue_.push_back(std::move(request));
    }
  }
  spawnWorkers();
}

void Pool::promote(uint32_t requestId) {
  std::lock_guard lock(mutex_);
  if (isClosed_) return;

  const auto hasId = [=](const Request& request) { return request.id == requestId; };
  if (const auto queued = std::find_if(queue_.begin(), queue_.end(), hasId);
      queued != queue_.end()) {
    Request request = std::move(*queued);
    queue_.erase(queued);
    spawnUrgent(std::move(request));
  }

  for (Job& job : jobs_) job.isUrgent |= job.requestId == requestId;
  pace();

  // The promoted read may be waiting in a batch that is not full yet, so deliver that batch now.
  if (answered_ > 0) wakeOnce();
}

void Pool::rest(std::chrono::milliseconds duration) {
  std::lock_guard lock(mutex_);
  const auto now = std::chrono::steady_clock::now();
  if (now < restEnd_ + duration) return;

  restEnd_ = now + duration;
  isYielding_ = true;
}

void Pool::take(Batch& batch) {
  std::lock_guard lock(mutex_);
  if (!large_.empty()) {
    batch = std::move(large_.front());
    large_.pop_front();
  } else {
    std::swap(batch, done_);
  }

  answered_ = 0;
  hasWoken_ = false;
  lastTaken_ = std::chrono::steady_clock::now();
  if (!large_.empty() || !done_.reads.empty()) wakeOnce();
}

std::vector<uint32_t> Pool::findStalled(unsigned stallAfter, unsigned timeOutAfter) {
  std::vector<uint32_t> stalled;
  std::lock_guard lock(mutex_);
  if (isClosed_) return stalled;

  jobs_.tick(stallAfter);

  for (Job& job : jobs_) {
    if (job.progress.cancelled()) continue;

    if (job.isReadingAhead && job.isStalled) {
      // The requested folder has been read. The stuck one gets its own request if it is needed.
      job.progress.cancel();
      done_.append(*job.finished);
      noteAnswer(job.isUrgent);
    } else if (job.idleTicks >= timeOutAfter) {
      job.progress.cancel();
      job.hasTimedOut = true;
      fail(job.requestId, Error::TimedOut);
    } else if (job.isStalled) {
      stalled.push_back(job.requestId);
    }
  }

  if (const Job* suspect = jobs_.takeJobToProbe()) spawnProbe(*suspect);
  if (jobs_.hasStalled()) checkQueuedRequests(stalled);
  pace();
  spawnWorkers();
  return stalled;
}

void Pool::close() {
  std::lock_guard lock(mutex_);
  isClosed_ = true;
  queue_.clear();
  done_.clear();
  large_.clear();
  for (Job& job : jobs_) job.progress.cancel();
  changed_.notify_all();
}

void Pool::runWorker() {
  platform::prepareThread(isBackground_);

  Listing listing;
  Batch finished;
  Shortcut shortcut;
  uint64_t shortcutSince = 0;
  Lock lock(mutex_);
  const auto hasWork = [this] { return isClosed_ || nextRequest() != queue_.end(); };

  while (workers_ <= wantedWorkers() && changed_.wait_for(lock, kIdleTimeout, hasWork) &&
         !isClosed_) {
    if (isResting()) {
      changed_.wait_until(lock, restEnd_);
      continue;
    }

    const auto next = nextRequest();
    Request request = std::move(*next);
    queue_.erase(next);

    // A read must see each move that came before its request, so an older shortcut is no good.
    if (request.submission > shortcutSince) {
      shortcut.forget();
      shortcutSince = submissions_;
    }
    request.target.shortcut = &shortcut;

    run(std::move(request), listing, finished, lock);
  }
  workers_--;
}

void Pool::runUrgent(Request request) {
  platform::prepareThread(false);

  Listing listing;
  Batch finished;
  Lock lock(mutex_);
  request.isUrgent = true;
  if (!isClosed_) run(std::move(request), listing, finished, lock);
}

void Pool::runProbe(const Target& target, uint32_t device) {
  platform::prepareThread(false);

  Listing listing;
  Progress progress;
  read_(target, progress, listing);

  std::lock_guard lock(mutex_);
  if (isClosed_ || listing.error != Error::None) return;
  jobs_.markResponsive(device);
  spawnWorkers();
}

void Pool::run(Request request, Listing& listing, Batch& finished, Lock& lock) {
  const Jobs::Handle job = jobs_.add();
  job->requestId = request.id;
  job->device = request.device;
  job->hasOwnThread = job->isUrgent = request.isUrgent;
  job->finished = &finished;
  pace();

  for (ReadAhead ahead(std::move(request.target));;) {
    job->target = &ahead.target();
    lock.unlock();
    read_(ahead.target(), job->progress, listing);
    lock.lock();
    if (job->progress.cancelled()) break;

    if (!job->isReadingAhead && listing.error == Error::None) {
      lastAnswered_[request.device] = ahead.target().path;
    }

    const Origin origin = job->isReadingAhead ? ahead.origin() : Origin{request.id};
    if (listing.entries.size() >= kLargeListingEntries) {
      deliverLarge(*job, origin, listing, lock);
      break;
    }
    const bool isEnough = !ahead.hasTime() || finished.entries.size() >= batchEntries_;
    if (!request.readsAhead || job->isUrgent || isEnough || isResting()) {
      // The last listing goes straight to `done_`, and so is copied only once.
      if (done_.append(finished)) done_.add(origin, listing);
      break;
    }

    finished.add(origin, listing);
    job->isReadingAhead = ahead.next(finished);
    if (!job->isReadingAhead) {
      done_.append(finished);
      break;
    }
  }

  if (!job->progress.cancelled()) noteAnswer(job->isUrgent);
  // A read that was reported as timed out has ended after all, so its device answers again.
  if (job->hasTimedOut && !isClosed_) fail(job->requestId, Error::Cancelled);
  listing.clear();
  jobs_.remove(job);
  pace();
}

// Decides how many threads there are, and which of the reads under way may go on.
void Pool::pace() {
  if (isYielding_) {
    concurrency_.restart(jobs_.calls());
  } else if (concurrency_.isDue()) {
    concurrency_.update(jobs_.calls(), !queue_.empty());
    spawnWorkers();
  }
  isYielding_ =
      jobs_.takeTurns(!concurrency_.isDiskParallel(), concurrency_.isSingle()) || isResting();
}

void Pool::deliverLarge(Job& job, Origin origin, Listing& listing, Lock& lock) {
  Batch batch = std::exchange(*job.finished, {});
  job.isReadingAhead = false;  // Or `findStalled` could answer with the emptied batch.

  lock.unlock();
  batch.add(origin, listing);
  listing.clear();
  if (largeBatches_ != LargeBatches::AsEntries) {
    batch.convert(largeBatches_ == LargeBatches::AsColumnsWithCreated);
  }
  lock.lock();
  if (job.progress.cancelled()) return;

  large_.push_back(std::move(batch));
  wakeOnce();
}

void Pool::spawnWorkers() {
  if (queue_.empty()) return;

  const size_t wanted = std::min<size_t>(wantedWorkers(), jobs_.size() + queue_.size());
  try {
    for (; workers_ < wanted; workers_++) {
      std::thread([pool = shared_from_this()] { pool->runWorker(); }).detach();
    }
  } catch (const std::system_error&) {
    // The threads that exist can do the work. With none, nothing would ever answer.
    for (; workers_ == 0 && !queue_.empty(); queue_.pop_front()) {
      fail(queue_.front().id, Error::OutOfMemory);
    }
  }
  changed_.notify_all();
}

// An urgent read gets a thread of its own, at normal priority, so that it waits for no other.
void Pool::spawnUrgent(Request request) {
  try {
    std::thread([pool = shared_from_this(), request] { pool->runUrgent(request); }).detach();
  } catch (const std::system_error&) {
    request.isUrgent = false;
    queue_.push_front(std::move(request));
  }
}

// A few stuck reads need not mean a dead device: on macOS they may wait for a privacy prompt.
// Reading a folder again that has answered before tells the two apart. That is the last one on the
// device, or else the parent of a stuck one.
void Pool::spawnProbe(const Job& stalled) {
  const std::string& path = stalled.target->path;
  const size_t slash = path.rfind('/');
  const std::string parent = slash == std::string::npos ? "" : path.substr(0, slash);
  const auto answered = lastAnswered_.find(stalled.device);
  const Target target{answered == lastAnswered_.end() ? parent : answered->second};

  try {
    std::thread([pool = shared_from_this(), target, device = stalled.device] {
      pool->runProbe(target, device);
    }).detach();
  } catch (const std::system_error&) {
    // Without a probe, the device counts as unresponsive.
  }
}

unsigned Pool::wantedWorkers() const { return concurrency_.threads() + jobs_.stalledWorkers(); }

std::deque<Request>::iterator Pool::nextRequest() {
  const auto mayStart = [this](const Request& request) {
    return !jobs_.isUnresponsive(request.device);
  };
  return std::find_if(queue_.begin(), queue_.end(), mayStart);
}

// Requests that wait for an unresponsive device count as stalled, and fail once it is dead.
void Pool::checkQueuedRequests(std::vector<uint32_t>& stalled) {
  std::deque<Request> kept;
  for (Request& request : queue_) {
    if (jobs_.isDead(request.device)) {
      fail(request.id, Error::TimedOut);
      continue;
    }
    if (jobs_.isUnresponsive(request.device)) stalled.push_back(request.id);
    kept.push_back(std::move(request));
  }
  queue_ = std::move(kept);
}

void Pool::fail(uint32_t requestId, Error error) {
  done_.addFailure({requestId}, error);
  noteAnswer(false);
}

void Pool::noteAnswer(bool isUrgent) {
  answered_++;
  if (hasWoken_) return;

  // Large batches are cheap to hand over, but the queue has to be refilled before it is empty.
  const bool isQueueLow = answered_ >= queue_.size();
  const bool isOld = std::chrono::steady_clock::now() - lastTaken_ >= kBatchAge;
  if (isUrgent || isQueueLow || isOld || done_.entries.size() >= batchEntries_) wakeOnce();
}

void Pool::wakeOnce() {
  if (!std::exchange(hasWoken_, true)) wake_();
}

}  // namespace dirscope
