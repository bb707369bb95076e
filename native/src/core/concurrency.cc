#include "concurrency.h"

#include <algorithm>
#include <ctime>
#include <thread>
#include <utility>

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

bool Concurrency::update(bool hasQueuedReads) {
  const auto now = std::chrono::steady_clock::now();
  const std::chrono::duration<double> interval = now - measuredAt_;
  const bool mayGrowQuickly = !isBackground_ && threads_ < maxThreads_;
  if (maxThreads_ <= cores() || interval < (mayGrowQuickly ? kShortInterval : kLongInterval)) {
    return false;
  }

  const double before = std::exchange(cpuSeconds_, processCpuSeconds());
  const double load = (cpuSeconds_ - before) / interval.count() / cores();
  measuredAt_ = now;

  const bool isWaitingForDisk = load < kLowLoad && hasQueuedReads;
  if (load > kFullLoad) threads_ = cores();
  if (isWaitingForDisk) threads_ = maxThreads_;
  return isWaitingForDisk;
}

}  // namespace dirscope
