#include "../src/pool.h"

#include <map>
#include <thread>
#include <utility>

#include "check.h"

using namespace dirscope;

namespace {

std::atomic<int> hanging{0};

// The path "hang" stands for a system call that does not return.
void pretendToRead(const std::string& path, Progress& progress, Listing&) {
  if (path == "hang") {
    hanging++;
    while (!progress.cancelled()) std::this_thread::yield();
    hanging--;
  }
}

template <typename Condition>
void waitUntil(Condition isSo) {
  while (!isSo()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

std::vector<Batch::Read> take(Pool& pool) {
  Batch batch;
  pool.take(batch);
  return batch.reads;
}

std::shared_ptr<Pool> makePool(unsigned threads) {
  return std::make_shared<Pool>(pretendToRead, threads, false, [] {});
}

void answersEachRequestOnce() {
  const auto pool = makePool(8);
  for (uint32_t ticket = 0; ticket < 3000; ticket++) pool->submit({{ticket, 0, "quick"}});

  std::map<uint32_t, int> answers;
  waitUntil([&] {
    for (const Batch::Read& read : take(*pool)) CHECK(++answers[read.ticket] == 1);
    return answers.size() == 3000;
  });
  pool->close();
}

void goesAroundAStuckRead() {
  const auto pool = makePool(1);
  pool->submit({{1, 0, "hang"}, {2, 0, "quick"}});
  waitUntil([] { return hanging == 1; });
  CHECK(pool->inspect(1, 100) == std::vector<uint32_t>{1});

  std::vector<Batch::Read> done;
  waitUntil([&] { return !(done = take(*pool)).empty(); });
  CHECK(done.size() == 1 && done[0].ticket == 2);

  pool->inspect(1, 2);
  done = take(*pool);
  CHECK(done.size() == 1 && done[0].ticket == 1 && done[0].error == Error::TimedOut);
  waitUntil([] { return hanging == 0; });
  pool->close();
}

void closingStopsTheWork() {
  auto pool = makePool(2);
  pool->submit({{1, 0, "hang"}, {2, 0, "hang"}, {3, 0, "hang"}});
  waitUntil([&] { return pool->inspect(1, UINT32_MAX), hanging >= 2; });

  pool->close();
  CHECK(take(*pool).empty());
  const std::weak_ptr<Pool> watched = std::exchange(pool, nullptr);
  waitUntil([&] { return watched.expired(); });
  CHECK(hanging == 0);
}

}  // namespace

void testPool() {
  answersEachRequestOnce();
  goesAroundAStuckRead();
  closingStopsTheWork();
}
