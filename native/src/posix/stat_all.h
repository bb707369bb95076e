// Stats a folder's entries one at a time, for systems where no call returns them in bulk.
#pragma once

#include <algorithm>
#include <atomic>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#include "posix.h"

namespace dirscope::posix {

// A large folder gets a thread for each kEntriesPerThread entries. They take a chunk at a time.
constexpr size_t kEntriesPerThread = 4096;
constexpr size_t kEntriesPerChunk = 256;
constexpr size_t kMaxThreadsPerFolder = 8;

template <typename Work>
void runOnThreads(size_t threads, const Work& work) {
  if (threads < 2) return work();

  std::vector<std::thread> helpers;
  helpers.reserve(threads);
  try {
    while (helpers.size() + 1 < threads) {
      helpers.emplace_back([&] {
        platform::prepareThread(false);
        work();
      });
    }
  } catch (const std::system_error&) {
    // No more threads can be started, so those that are running do all the work.
  }
  work();
  for (std::thread& helper : helpers) helper.join();
}

// Calls `statEntry(name, entry)` for the entries that need it, and drops those that have vanished.
// `statEntry` returns 0 or an error number, and may be called from several threads.
//
// This is a template so that the system call is inlined into the loop. The processor mispredicts
// every return after a system call, so each function in between would cost about one percent.
template <typename Stat>
void statAll(const ReadOptions& options, Progress& progress, Listing& listing,
             const Stat& statEntry) {
  std::vector<Entry>& entries = listing.entries;

  // Inodes lie on disk by number, so this order turns a cold folder's seeks into one sweep.
  std::vector<std::pair<uint64_t, Entry*>> pending;
  pending.reserve(entries.size());
  for (Entry& entry : entries) {
    // `Other` is also what a file system that reports no types gives for everything.
    if (options.stats || entry.type == Type::Other) pending.emplace_back(entry.inode, &entry);
  }
  std::sort(pending.begin(), pending.end());

  std::atomic<size_t> taken{0};
  const size_t threads =
      std::min({pending.size() / kEntriesPerThread, size_t{options.threads}, kMaxThreadsPerFolder});
  runOnThreads(threads, [&] {
    for (size_t start; (start = taken.fetch_add(kEntriesPerChunk)) < pending.size();) {
      for (size_t at = start; at < std::min(start + kEntriesPerChunk, pending.size()); at++) {
        if (!progress.advance()) return;
        Entry& entry = *pending[at].second;
        const int failure = statEntry(listing.terminated(entry.name), entry);
        if (failure) entry.error = toError(failure);
      }
    }
  });

  const auto hasVanished = [](const Entry& entry) { return entry.error == Error::NotFound; };
  entries.erase(std::remove_if(entries.begin(), entries.end(), hasVanished), entries.end());
}

}  // namespace dirscope::posix
