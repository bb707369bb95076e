#include "concurrency.h"

#include <algorithm>
#include <ctime>
#include <thread>

#include "platform.h"

#ifdef _WIN32
#include "../windows/windows_handle.h"
#endif

namespace dirscope {
namespace {

// How long the load is averaged over. Background threads stand still while the window draws, which
// a short interval would mistake for a slow disk. It would also mistake a few cached folders for a
// warm cache. So the short one serves only to add threads to a foreground scan.
constexpr std::chrono::milliseconds kShortInterval{30};
constexpr std::chrono::milliseconds kLongInterval{200};
constexpr double kLowLoad = 0.5;
constexpr double kFullLoad = 0.85;

// A cold solid-state disk answers ten times as many calls, and so never loses time to a trial.
constexpr double kSlowCallsPerSecond = 5000;
// In its trial, a single thread has to reach this share of the rate of many.
constexpr double kAsGoodShare = 0.7;
constexpr double kSecondsOfTrial = 0.6;
// Afterwards it has to keep only this share, since another program may be taking every other turn.
// Below that, the disk does answer several requests at once.
constexpr double kParallelShare = 0.3;
// Disks and folders differ, so each verdict is tested again.
constexpr double kSecondsOfSingle = 10;
constexpr double kSecondsOfMany = 5;
constexpr double kSecondsInDoubt = 1;
// New threads begin with quick calls, which would flatter their rate.
constexpr double kSecondsToSettle = 0.35;

unsigned cores() {
  static const unsigned count = std::max(std::thread::hardware_concurrency(), 1u);
  return count;
}

// A thread holds three descriptors at most, and Node needs some of its own.
unsigned withinDescriptorLimit(unsigned threads) {
  constexpr size_t kReserved = 40;
  const size_t limit = platform::descriptorLimit();
  const size_t possible = limit > kReserved ? (limit - kReserved) / 3 : 0;
  return static_cast<unsigned>(std::max<size_t>(1, std::min<size_t>(threads, possible)));
}

}  // namespace

#ifdef _WIN32
// Microsoft's std::clock() gives wall time.
double processCpuSeconds() {
  FILETIME created{}, exited{}, kernel{}, user{};
  GetProcessTimes(GetCurrentProcess(), &created, &exited, &kernel, &user);

  const auto seconds = [](FILETIME time) {
    return static_cast<double>(uint64_t{time.dwHighDateTime} << 32 | time.dwLowDateTime) / 1e7;
  };
  return seconds(kernel) + seconds(user);
}
#else
double processCpuSeconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }
#endif

Concurrency::Concurrency(unsigned maxThreads, bool isBackground)
    : maxThreads_(withinDescriptorLimit(maxThreads)),
      isBackground_(isBackground),
      threads_(std::min(maxThreads_, cores())) {}

bool Concurrency::isDue() const {
  const bool mayGrowQuickly = !isBackground_ && !isSingle_ && threads_ < maxThreads_;
  return std::chrono::steady_clock::now() - measuredAt_ >=
         (mayGrowQuickly ? kShortInterval : kLongInterval);
}

void Concurrency::update(uint64_t calls, bool hasQueuedReads) {
  const Concurrency before = *this;
  restart(calls);

  const double seconds = std::chrono::duration<double>(measuredAt_ - before.measuredAt_).count();
  decide({seconds, (cpuSeconds_ - before.cpuSeconds_) / seconds / cores(),
          static_cast<double>(calls - before.calls_) / seconds, hasQueuedReads});
}

void Concurrency::restart(uint64_t calls) {
  measuredAt_ = std::chrono::steady_clock::now();
  cpuSeconds_ = processCpuSeconds();
  calls_ = calls;
}

void Concurrency::decide(const Interval& interval) {
  const double rate = interval.callsPerSecond;
  const bool isWaitingForDisk = interval.load < kLowLoad;
  const bool isSlow = isWaitingForDisk && rate < kSlowCallsPerSecond;
  secondsLeft_ -= interval.seconds;

  if (isSingle_) {
    const bool isOnTrial = kSecondsOfSingle - secondsLeft_ < kSecondsOfTrial;
    const bool keepsUp = rate >= rateOfMany_ * (isOnTrial ? kAsGoodShare : kParallelShare);
    isDiskParallel_ = rate < rateOfMany_ * kParallelShare;
    isSingle_ = isSlow && keepsUp && secondsLeft_ > 0;
    if (!isSingle_) secondsLeft_ = isDiskParallel_ ? kSecondsOfMany : kSecondsInDoubt;
  } else if (interval.load > kFullLoad) {
    threads_ = std::min(maxThreads_, cores());
  } else if (isWaitingForDisk && interval.hasQueuedReads && threads_ < maxThreads_) {
    threads_ = maxThreads_;
    secondsLeft_ = kSecondsToSettle;
  } else if (isSlow && rate > 0 && secondsLeft_ <= 0 && threads_ == maxThreads_) {
    isSingle_ = true;
    rateOfMany_ = rate;
    secondsLeft_ = kSecondsOfSingle;
  }
}

}  // namespace dirscope
