// Finished reads, laid end to end as they will be handed over.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "listing.h"

namespace dirscope {

// The thread that has read a folder adds it, while the entries are still in its cache. A batch
// that is cleared keeps its memory, so a long walk allocates next to nothing for each folder.
struct Batch {
  struct Read {
    uint32_t ticket;
    uint32_t count;  // Of entries, which follow those of the read before.
    Error error;
  };

  std::vector<Read> reads;
  std::vector<Entry> entries;  // Their texts point into `names` and `targets`.
  std::string names;
  std::string targets;

  // Takes the entries in the listing's order. Out of memory, the read is added as failed.
  void add(uint32_t ticket, const Listing& listing);
  void addFailure(uint32_t ticket, Error error) { reads.push_back({ticket, 0, error}); }
  void clear();
};

}  // namespace dirscope
