#include "../src/core/concurrency.h"

#include <algorithm>
#include <thread>

#include "../src/core/jobs.h"
#include "check.h"

using namespace dirscope;

namespace {

// In how many of 100 intervals a disk is read by one thread. It answers `lanes` requests at once.
int intervalsWithOneThread(unsigned lanes, double callsPerLane) {
  Concurrency concurrency(256, true);
  int count = 0;
  for (int interval = 0; interval < 100; interval++) {
    concurrency.decide({0.25, 0.05, std::min(concurrency.threads(), lanes) * callsPerLane, true});
    count += concurrency.threads() == 1;
  }
  return count;
}

void threadsStayOnlyWhereTheyHelp() {
  CHECK(intervalsWithOneThread(1, 500) >= 85);
  CHECK(intervalsWithOneThread(32, 100) <= 5);
  CHECK(intervalsWithOneThread(32, 3000) == 0);
  CHECK(intervalsWithOneThread(32, 0) == 0);
}

void oneThreadStaysOnASharedDiskUntilItIsStuck() {
  Concurrency concurrency(256, true);
  while (!concurrency.isSingle()) concurrency.decide({0.25, 0.05, 500, true});
  for (const double rate : {500, 500, 250, 250}) concurrency.decide({0.25, 0.05, rate, true});
  CHECK(concurrency.threads() == 1);

  concurrency.decide({0.25, 0, 0, true});
  CHECK(concurrency.threads() > 1);
}

void readsTakeTurns() {
  Jobs jobs;
  Job& first = *jobs.add();
  Job& second = *jobs.add();
  Job& elsewhere = *jobs.add();
  elsewhere.device = 1;

  CHECK(!jobs.takeTurns(true, true) && !first.progress.isPaused() && second.progress.isPaused());

  Job& clicked = *jobs.add();
  clicked.isUrgent = true;
  CHECK(jobs.takeTurns(true, false) && first.progress.isPaused() && second.progress.isPaused());
  CHECK(!elsewhere.progress.isPaused() && !clicked.progress.isPaused());

  // A click that is stuck holds up no other read.
  clicked.idleTicks = 1;
  CHECK(!jobs.takeTurns(true, false) && !first.progress.isPaused());
}

void aPausedReadIsNotStalled() {
  Jobs jobs;
  Job& job = *jobs.add();
  job.progress.setPaused(true);
  std::thread reading([&] { job.progress.advance(); });
  while (!job.progress.isWaiting()) std::this_thread::yield();

  jobs.tick(1);
  jobs.tick(1);
  CHECK(!jobs.hasStalled());
  job.progress.cancel();
  reading.join();
}

}  // namespace

void testConcurrency() {
  threadsStayOnlyWhereTheyHelp();
  oneThreadStaysOnASharedDiskUntilItIsStuck();
  readsTakeTurns();
  aPausedReadIsNotStalled();
}
