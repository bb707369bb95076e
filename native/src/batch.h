// Finished reads, laid end to end as they will be handed over.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "listing.h"

namespace dirscope {

// Which folder a read is of. `Packed` in native/backend.ts has the rules.
struct Origin {
  uint32_t requestId = 0;
  uint32_t parent = 0;
};

// The thread that has read a folder adds it, while the entries are still in its cache. A batch
// that is cleared keeps its memory, so a long walk allocates next to nothing for each folder.
struct Batch {
  struct Read {
    Origin origin;
    uint32_t count;  // Of entries, which follow those of the read before.
    Error error;
    bool isWatched = false;
    std::optional<Entry> self = std::nullopt;
  };

  std::vector<Read> reads;
  std::vector<Entry> entries;  // Their texts point into `names` and `targets`.
  std::string names;
  std::string targets;

  // Takes the entries in the listing's order. Out of memory, the read is added as failed.
  void add(Origin origin, const Listing& listing);
  void addFailure(Origin origin, Error error) { reads.push_back({origin, 0, error}); }

  // Leaves the other batch empty. False when out of memory: its first read is then added as failed.
  bool takeOver(Batch& other);

  void clear();

 private:
  bool tryReserve(size_t entryCount, size_t nameBytes, size_t targetBytes);
};

}  // namespace dirscope
