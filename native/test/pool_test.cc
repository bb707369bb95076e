#include "../src/core/pool.h"

#include <map>
#include <thread>
#include <utility>

#include "check.h"

using namespace dirscope;

namespace {

std::atomic<int> hanging{0};

void addFolder(Listing& listing, std::string_view name, uint8_t flags = 0) {
  Entry& entry = listing.add(name);
  entry.type = Type::Directory;
  entry.flags = flags;
}

// A folder named "hang" stands for a system call that does not return.
void pretendToRead(const Target& target, Progress& progress, Listing& listing) {
  const std::string& path = target.path;
  listing.clear();
  if (path == "tree") {
    addFolder(listing, "a");
    addFolder(listing, "mount", kMount);
    addFolder(listing, "z");
    listing.add("file");
  }
  if (path == "tree/a") addFolder(listing, "inner");
  if (path == "tree/a/inner" || path == "tree/z") listing.add(path);
  if (path == "above large") addFolder(listing, "large");
  for (int count = 0; path == "above large/large" && count < 50000; count++) listing.add("file");
  if (path == "trap") addFolder(listing, "hang");

  if (path == "dead") listing.error = Error::InputOutput;

  if (path == "hang" || path == "trap/hang" || path == "dead/hang") {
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
  for (uint32_t requestId = 0; requestId < 3000; requestId++)
    pool->submit({{requestId, 0, {"quick"}}});

  std::map<uint32_t, int> answers;
  waitUntil([&] {
    for (const Batch::Read& read : take(*pool)) CHECK(++answers[read.origin.requestId] == 1);
    return answers.size() == 3000;
  });
  pool->close();
}

void readsOnlyWhatIsUrgentDuringARest() {
  const auto pool = makePool(2);
  pool->rest(std::chrono::minutes(1));
  pool->submit({{1, 0, {"quick"}}, {2, 0, {"quick"}}});
  pool->promote(2);

  std::vector<Batch::Read> reads;
  waitUntil([&] { return !(reads = take(*pool)).empty(); });
  CHECK(reads.size() == 1 && reads[0].origin.requestId == 2);
  pool->close();
}

void goesAroundAStuckRead() {
  const auto pool = makePool(1);
  pool->submit({{1, 0, {"hang"}}, {2, 0, {"quick"}}});
  waitUntil([] { return hanging == 1; });
  CHECK(pool->findStalled(1, 100) == std::vector<uint32_t>{1});

  std::vector<Batch::Read> done;
  waitUntil([&] { return !(done = take(*pool)).empty(); });
  CHECK(done.size() == 1 && done[0].origin.requestId == 2);

  pool->findStalled(1, 2);
  done = take(*pool);
  CHECK(!done.empty() && done[0].origin.requestId == 1 && done[0].error == Error::TimedOut);
  waitUntil([] { return hanging == 0; });
  pool->close();
}

void urgentReadsWaitForNoOther() {
  const auto pool = makePool(1);
  pool->submit({{1, 0, {"hang"}}, {2, 0, {"quick"}}, {3, 0, {"quick"}}});
  waitUntil([] { return hanging == 1; });

  std::vector<Batch::Read> done;
  pool->submit({{4, 0, {"quick"}, false, true}});
  waitUntil([&] { return !(done = take(*pool)).empty(); });
  CHECK(done.size() == 1 && done[0].origin.requestId == 4);

  // A read that has begun is not begun again.
  pool->promote(1);
  pool->promote(3);
  waitUntil([&] { return !(done = take(*pool)).empty(); });
  CHECK(done.size() == 1 && done[0].origin.requestId == 3 && hanging == 1);

  pool->close();
  waitUntil([] { return hanging == 0; });
}

// On a busy machine the time for reading ahead can run out, so these two try until it has not.
void readsAheadButNotIntoMounts() {
  const auto pool = makePool(1);
  Batch batch;
  while (batch.reads.size() < 4) {
    batch.clear();
    pool->submit({{7, 0, {"tree"}, true}});
    waitUntil([&] { return pool->take(batch), !batch.reads.empty(); });
  }

  std::vector<std::pair<uint32_t, uint32_t>> origins;
  for (const Batch::Read& read : batch.reads)
    origins.emplace_back(read.origin.requestId, read.origin.parent);
  CHECK((origins == decltype(origins){{7, 0}, {0, 1}, {0, 1}, {2, 3}}));
  CHECK(batch.names == "amountzfileinnertree/a/innertree/z");
  CHECK(batch.names.substr(batch.entries.back().name.start) == "tree/z");
  pool->close();
}

void answersWhenStuckAhead() {
  const auto pool = makePool(1);
  while (hanging == 0) {
    pool->submit({{7, 0, {"trap"}, true}});
    waitUntil([&] { return hanging == 1 || !take(*pool).empty(); });
  }

  // The folder that was asked for is neither called stalled nor failed.
  CHECK(pool->findStalled(1, 1).empty());
  const std::vector<Batch::Read> done = take(*pool);
  CHECK(done.size() == 1 && done[0].origin.requestId == 7 && done[0].count == 1);
  waitUntil([] { return hanging == 0; });
  pool->close();
}

// Four stuck reads, and a fifth on the same device that would succeed. Returns its result.
Error readBehindFourStuck(const std::string& stuckPath) {
  const auto pool = makePool(1);
  for (uint32_t id = 1; id <= 4; id++) pool->submit({{id, 9, {stuckPath}}});
  waitUntil([&] { return pool->findStalled(1, UINT32_MAX), hanging == 4; });
  pool->findStalled(1, UINT32_MAX);
  pool->submit({{5, 9, {"quick"}}});

  std::optional<Error> error;
  waitUntil([&] {
    // Only where the probe fails are the stuck reads allowed to time out.
    pool->findStalled(1, stuckPath == "hang" ? UINT32_MAX : 1);
    for (const Batch::Read& read : take(*pool)) {
      if (read.origin.requestId == 5) error = read.error;
    }
    return error.has_value();
  });
  pool->close();
  waitUntil([] { return hanging == 0; });
  return *error;
}

void tellsOfALateAnswer() {
  const auto pool = makePool(1);
  pool->submit({{1, 0, {"hang"}}});
  waitUntil([] { return hanging == 1; });
  pool->findStalled(1, 1);

  std::vector<Error> errors;
  waitUntil([&] {
    for (const Batch::Read& read : take(*pool)) errors.push_back(read.error);
    return errors.size() == 2;
  });
  CHECK((errors == std::vector<Error>{Error::TimedOut, Error::Cancelled}));
  pool->close();
}

void aClickPausesOtherReadsUntilClosed() {
  std::atomic<Progress*> scanning{nullptr};
  const auto readForEver = [&](const Target& target, Progress& progress, Listing&) {
    if (target.path == "scanned") scanning = &progress;
    while (progress.advance()) std::this_thread::yield();
  };
  auto pool = std::make_shared<Pool>(readForEver, 1, false, [] {});
  pool->submit({{1, 0, {"scanned"}}});
  waitUntil([&] { return scanning != nullptr; });

  pool->submit({{2, 0, {"clicked"}, false, true}});
  waitUntil([&] { return scanning.load()->isWaiting(); });
  pool->close();

  const std::weak_ptr<Pool> watched = std::exchange(pool, nullptr);
  waitUntil([&] { return watched.expired(); });
}

void wakesForEachBatchUntilClosed(bool background) {
  std::atomic<int> wakes{0};
  auto pool = std::make_shared<Pool>(pretendToRead, 2, background, [&] { wakes++; });
  for (int round = 1; round <= 20; round++) {
    pool->submit({{1, 0, {"quick"}}});
    waitUntil([&] { return wakes == round; });
    CHECK(take(*pool).size() == 1);
  }

  pool->submit({{1, 0, {"quick"}}, {2, 0, {"quick"}}});
  pool->close();
  const int wakesWhenClosed = wakes;
  const std::weak_ptr<Pool> watched = std::exchange(pool, nullptr);
  waitUntil([&] { return watched.expired(); });
  CHECK(wakes == wakesWhenClosed);
}

void closingStopsTheWork() {
  auto pool = makePool(2);
  pool->submit({{1, 0, {"hang"}}, {2, 0, {"hang"}}, {3, 0, {"hang"}}});
  waitUntil([&] { return pool->findStalled(1, UINT32_MAX), hanging >= 2; });

  pool->close();
  CHECK(take(*pool).empty());
  const std::weak_ptr<Pool> watched = std::exchange(pool, nullptr);
  waitUntil([&] { return watched.expired(); });
  CHECK(hanging == 0);
}

void convertsALargeListingThatWasReadAhead() {
  const auto pool = makePool(1);
  Batch batch;
  // On a busy machine, the time for reading ahead may be over before it begins.
  while (batch.reads.size() < 2) {
    batch.clear();
    pool->submit({{1, 0, {"above large"}, true}});
    waitUntil([&] { return pool->take(batch), !batch.reads.empty(); });
  }

  CHECK(batch.reads[0].origin.requestId == 1 && batch.reads[1].origin.parent == 1);
  CHECK(batch.entries.empty() && batch.reads[1].count == 50000);
  CHECK(batch.columns[0].bytes.size() == 50001 * sizeof(uint32_t));
  pool->close();
}

}  // namespace

void testPool() {
  answersEachRequestOnce();
  readsOnlyWhatIsUrgentDuringARest();
  goesAroundAStuckRead();
  urgentReadsWaitForNoOther();
  readsAheadButNotIntoMounts();
  convertsALargeListingThatWasReadAhead();
  answersWhenStuckAhead();
  CHECK(readBehindFourStuck("hang") == Error::None);
  CHECK(readBehindFourStuck("dead/hang") == Error::TimedOut);
  tellsOfALateAnswer();
  aClickPausesOtherReadsUntilClosed();
  wakesForEachBatchUntilClosed(false);
  wakesForEachBatchUntilClosed(true);
  closingStopsTheWork();
}
