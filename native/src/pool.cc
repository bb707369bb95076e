#include "pool.h"

#include <algorithm>
#include <system_error>
#include <thread>
#include <utility>

#include "read_ahead.h"

namespace dirscope {
namespace {

// Each batch costs the JavaScript thread a wake-up with cold caches.
constexpr size_t kBatchEntries = 6000;
constexpr std::chrono::milliseconds kBatchAge{50};
constexpr std::chrono::seconds kIdleLife{1};

// The load is weighed over a span. A short one would mistake a window that draws for a slow disk,
// since threads of low priority stand still meanwhile, and a few cached folders for a warm cache.
constexpr std::chrono::milliseconds kShortSpan{30};
constexpr std::chrono::milliseconds kLongSpan{200};
constexpr double kLowLoad = 0.5;
constexpr double kFullLoad = 0.85;

// With this many reads stalled on one device, sending more threads there would only lose them.
constexpr std::ptrdiff_t kJammedReads = 4;

unsigned cores() {
  static const unsigned count = std::max(std::thread::hardware_concurrency(), 1u);
  return count;
}

// A thread holds two descriptors at most, and Node needs some of its own.
unsigned affordableThreads(unsigned wanted) {
  constexpr size_t kReserved = 40;
  const size_t limit = platform::descriptorLimit();
  const size_t affordable = limit > kReserved ? (limit - kReserved) / 2 : 0;
  return static_cast<unsigned>(std::max<size_t>(1, std::min<size_t>(wanted, affordable)));
}

}  // namespace

Pool::Pool(Read read, unsigned threads, bool background, std::function<void()> wake)
    : read_(std::move(read)),
      limit_(affordableThreads(threads)),
      background_(background),
      wake_(std::move(wake)),
      width_(std::min(limit_, cores())) {}

void Pool::submit(std::vector<Request> requests) {
  std::lock_guard lock(mutex_);
  if (closed_) return;

  for (Request& request : requests) queue_.push_back(std::move(request));
  hire();
}

void Pool::take(Batch& batch) {
  std::lock_guard lock(mutex_);
  std::swap(batch, done_);
  answered_ = 0;
  woken_ = false;
  lastTaken_ = std::chrono::steady_clock::now();
}

bool Pool::isReading(uint32_t requestId) {
  std::lock_guard lock(mutex_);
  return std::any_of(jobs_.begin(), jobs_.end(), [=](const Job& job) {
    return job.requestId == requestId && !job.isAhead && !job.progress.cancelled();
  });
}

std::vector<uint32_t> Pool::inspect(unsigned stallAfter, unsigned giveUpAfter) {
  std::vector<uint32_t> requestIds;
  std::lock_guard lock(mutex_);
  if (closed_) return requestIds;
  adjustWidth();

  stalled_ = 0;
  for (Job& job : jobs_) {
    const uint32_t steps = job.progress.steps();
    job.quietBeats = steps == job.stepsSeen ? job.quietBeats + 1 : 0;
    job.stepsSeen = steps;
    job.stalled = job.quietBeats >= stallAfter;
    stalled_ += job.stalled;
    if (job.progress.cancelled()) continue;

    if (job.isAhead && job.stalled) {
      // Nobody asked for the folder that it is stuck in. If that is wanted, it will be asked for.
      job.progress.cancel();
      handOver(job);
    } else if (job.quietBeats >= giveUpAfter) {
      job.progress.cancel();
      fail(job.requestId, Error::TimedOut);
    } else if (job.stalled) {
      requestIds.push_back(job.requestId);
    }
  }
  if (stalled_ == 0) return requestIds;

  std::deque<Request> kept;
  for (Request& request : queue_) {
    if (isDead(request.device)) {
      fail(request.requestId, Error::TimedOut);
      continue;
    }
    if (isJammed(request.device)) requestIds.push_back(request.requestId);
    kept.push_back(std::move(request));
  }
  queue_ = std::move(kept);

  hire();
  return requestIds;
}

void Pool::close() {
  std::lock_guard lock(mutex_);
  closed_ = true;
  queue_.clear();
  done_.clear();
  for (Job& job : jobs_) job.progress.cancel();
  changed_.notify_all();
}

void Pool::hire() {
  const size_t wanted = std::min<size_t>(width_ + stalled_, jobs_.size() + queue_.size());
  try {
    for (; threads_ < wanted; threads_++) {
      std::thread([pool = shared_from_this()] { pool->work(); }).detach();
    }
  } catch (const std::system_error&) {
    // The threads that exist can do the work. With none, nothing would ever answer.
    for (; threads_ == 0 && !queue_.empty(); queue_.pop_front()) {
      fail(queue_.front().requestId, Error::OutOfMemory);
    }
  }
  changed_.notify_all();
}

// On a warm cache, more threads than cores only get in each other's way. When the cores stand idle
// although there is work, the threads are waiting for a disk, and more of them keep its queue full.
void Pool::adjustWidth() {
  const auto now = std::chrono::steady_clock::now();
  const std::chrono::duration<double> span = now - lastWeighed_;
  const bool isUrgent = !background_ && width_ < limit_;
  if (limit_ <= cores() || span < (isUrgent ? kShortSpan : kLongSpan)) return;

  const std::clock_t before = std::exchange(processorTime_, std::clock());
  const double load =
      static_cast<double>(processorTime_ - before) / CLOCKS_PER_SEC / span.count() / cores();
  lastWeighed_ = now;

  if (load > kFullLoad) width_ = cores();
  if (load < kLowLoad && !queue_.empty()) {
    width_ = limit_;
    hire();
  }
}

void Pool::work() {
  platform::prepareThread(background_);

  Listing listing;
  Batch finished;
  std::unique_lock lock(mutex_);
  const auto hasWork = [this] { return closed_ || nextRequest() != queue_.end(); };
  while (threads_ <= width_ + stalled_ && changed_.wait_for(lock, kIdleLife, hasWork) && !closed_) {
    const auto next = nextRequest();
    Request request = std::move(*next);
    queue_.erase(next);
    run(std::move(request), listing, finished, lock);
  }
  threads_--;
}

void Pool::run(Request request, Listing& listing, Batch& finished,
               std::unique_lock<std::mutex>& lock) {
  const auto job = jobs_.emplace(jobs_.end());
  job->requestId = request.requestId;
  job->device = request.device;
  job->finished = &finished;

  for (ReadAhead ahead(std::move(request.path));;) {
    lock.unlock();
    read_(ahead.path(), job->progress, listing);
    lock.lock();
    if (job->progress.cancelled()) break;

    const Origin origin = job->isAhead ? ahead.origin() : Origin{job->requestId};
    if (!request.readsAhead || !ahead.hasTime()) {
      // The last read may be a huge one, so it is copied only once.
      if (done_.takeOver(finished)) done_.add(origin, listing);
      noteAnswer();
      break;
    }

    finished.add(origin, listing);
    job->isAhead = ahead.moveOn(finished);
    if (job->isAhead) continue;
    handOver(*job);
    break;
  }

  listing.clear();
  stalled_ -= job->stalled;
  jobs_.erase(job);
  adjustWidth();
}

void Pool::handOver(Job& job) {
  done_.takeOver(*job.finished);
  noteAnswer();
}

void Pool::noteAnswer() {
  answered_++;
  if (woken_) return;

  // Large batches are cheap to hand over, but the queue has to be refilled before it runs dry.
  const bool due = done_.entries.size() >= kBatchEntries || answered_ >= queue_.size() ||
                   std::chrono::steady_clock::now() - lastTaken_ >= kBatchAge;
  if (!due) return;
  woken_ = true;
  wake_();
}

void Pool::fail(uint32_t requestId, Error error) {
  done_.addFailure({requestId}, error);
  noteAnswer();
}

std::deque<Request>::iterator Pool::nextRequest() {
  return std::find_if(queue_.begin(), queue_.end(),
                      [this](const Request& request) { return !isJammed(request.device); });
}

bool Pool::isJammed(uint32_t device) const {
  if (stalled_ < kJammedReads) return false;

  const auto isStalledThere = [=](const Job& job) {
    return job.stalled && !job.isAhead && job.device == device;
  };
  return std::count_if(jobs_.begin(), jobs_.end(), isStalledThere) >= kJammedReads;
}

bool Pool::isDead(uint32_t device) const {
  const auto isGivenUpThere = [=](const Job& job) {
    return job.stalled && !job.isAhead && job.progress.cancelled() && job.device == device;
  };
  return std::count_if(jobs_.begin(), jobs_.end(), isGivenUpThere) >= kJammedReads;
}

}  // namespace dirscope
