#include "jobs.h"

#include <algorithm>

namespace dirscope {
namespace {

constexpr std::ptrdiff_t kMaxStalledPerDevice = 4;

}  // namespace

void Jobs::remove(Handle job) {
  stalled_ -= job->isStalled;
  stalledWorkers_ -= job->isStalled && !job->hasOwnThread;
  jobs_.erase(job);
}

void Jobs::tick(unsigned stallAfter) {
  stalled_ = 0;
  stalledWorkers_ = 0;

  for (Job& job : jobs_) {
    const uint32_t steps = job.progress.steps();
    job.idleTicks = steps == job.stepsSeen ? job.idleTicks + 1 : 0;
    job.stepsSeen = steps;
    job.isStalled = job.idleTicks >= stallAfter;

    stalled_ += job.isStalled;
    stalledWorkers_ += job.isStalled && !job.hasOwnThread;
  }
}

bool Jobs::hasManyStalled(uint32_t device, bool onlyTimedOut) const {
  if (stalled_ < kMaxStalledPerDevice) return false;

  const auto isStalledThere = [=](const Job& job) {
    return job.isStalled && !job.isReadingAhead && job.device == device &&
           (!onlyTimedOut || job.progress.cancelled());
  };
  return std::count_if(jobs_.begin(), jobs_.end(), isStalledThere) >= kMaxStalledPerDevice;
}

}  // namespace dirscope
