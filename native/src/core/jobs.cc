#include "jobs.h"

#include <algorithm>
#include <vector>

namespace dirscope {
namespace {

constexpr std::ptrdiff_t kMaxStalledPerDevice = 4;

// A dead network drive may answer probes from its cache. This bounds the threads that it can trap.
constexpr std::ptrdiff_t kMaxStalledOnResponsiveDevices = 32;

}  // namespace

void Jobs::remove(Handle job) {
  stalled_ -= job->isStalled;
  stalledWorkers_ -= job->isStalled && !job->hasOwnThread;
  callsOfEnded_ += job->progress.steps();
  jobs_.erase(job);
}

uint64_t Jobs::calls() const {
  uint64_t calls = callsOfEnded_;
  for (const Job& job : jobs_) calls += job.progress.steps();
  return calls;
}

bool Jobs::takeTurns(bool yieldsToUrgent, bool isSingle) {
  const auto isMoving = [](const Job& job) {
    return job.idleTicks == 0 && !job.progress.cancelled();
  };

  std::vector<uint32_t> urgentDevices;
  for (const Job& job : jobs_) {
    if (yieldsToUrgent && job.isUrgent && isMoving(job)) urgentDevices.push_back(job.device);
  }

  bool hasYielded = false;
  bool isTurnTaken = false;
  for (Job& job : jobs_) {
    const bool mayPause = !job.isUrgent && !job.progress.cancelled();
    const bool yields =
        mayPause && std::count(urgentDevices.begin(), urgentDevices.end(), job.device) > 0;

    job.progress.setPaused(yields || (mayPause && isTurnTaken));
    hasYielded |= yields;
    isTurnTaken |= isSingle && mayPause && !yields && isMoving(job);
  }
  return hasYielded;
}

void Jobs::tick(unsigned stallAfter) {
  stalled_ = 0;
  stalledWorkers_ = 0;

  for (Job& job : jobs_) {
    const uint32_t steps = job.progress.steps();
    job.idleTicks = steps == job.stepsSeen && !job.progress.isWaiting() ? job.idleTicks + 1 : 0;
    job.stepsSeen = steps;
    job.isStalled = job.idleTicks >= stallAfter;

    stalled_ += job.isStalled;
    stalledWorkers_ += job.isStalled && !job.hasOwnThread;
  }
}

const Job* Jobs::takeJobToProbe() {
  const auto isDeviceResponsive = [](const Job& job) { return job.isDeviceResponsive; };
  if (std::count_if(jobs_.begin(), jobs_.end(), isDeviceResponsive) >=
      kMaxStalledOnResponsiveDevices)
    return nullptr;

  const auto needsProbe = [this](const Job& job) {
    return job.isStalled && !job.isReadingAhead && !job.isProbed && isUnresponsive(job.device);
  };
  const auto found = std::find_if(jobs_.begin(), jobs_.end(), needsProbe);
  if (found == jobs_.end()) return nullptr;

  for (Job& job : jobs_) job.isProbed |= job.isStalled && job.device == found->device;
  return &*found;
}

void Jobs::markResponsive(uint32_t device) {
  for (Job& job : jobs_) job.isDeviceResponsive |= job.isProbed && job.device == device;
}

bool Jobs::hasManyStalled(uint32_t device, bool onlyTimedOut) const {
  if (stalled_ < kMaxStalledPerDevice) return false;

  const auto isStalledThere = [=](const Job& job) {
    return job.isStalled && !job.isReadingAhead && !job.isDeviceResponsive &&
           job.device == device && (!onlyTimedOut || job.progress.cancelled());
  };
  return std::count_if(jobs_.begin(), jobs_.end(), isStalledThere) >= kMaxStalledPerDevice;
}

}  // namespace dirscope
