// Finished reads, concatenated in the order in which JavaScript will get them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "columns.h"

namespace dirscope {

// Identifies the folder of a read. `Packed` in native/engine/backend.ts explains the fields.
struct Origin {
  uint32_t requestId = 0;
  uint32_t parent = 0;
};

// The thread that has read a folder adds it, while the entries are still in its CPU cache. A
// cleared batch keeps its memory, so a long walk allocates almost nothing for each folder.
struct Batch {
  struct Read {
    Origin origin;
    uint32_t count;  // How many entries it has. They follow those of the read before.
    Error error;
    bool isWatched = false;
    std::optional<Entry> self = std::nullopt;
  };

  std::vector<Read> reads;
  std::vector<Entry> entries;  // Their texts point into `names` and `targets`.
  std::string names;
  std::string targets;
  std::vector<Column> columns;  // In place of `entries`, after `convert`.

  // Takes the entries in the listing's order. Out of memory, the read is added as failed.
  void add(Origin origin, const Listing& listing);
  void addFailure(Origin origin, Error error) { reads.push_back({origin, 0, error}); }

  // Moves the other batch's reads to the end of this one, and empties it. Returns false when out of
  // memory: its first read is then added as failed.
  bool append(Batch& other);

  // Makes columns of the entries, which spares the JavaScript thread that work. Nothing may be
  // added afterwards. Out of memory, the batch stays as it is.
  void convert(bool withCreated);

  void clear();

 private:
  bool tryReserve(size_t entryCount, size_t nameBytes, size_t targetBytes);
};

}  // namespace dirscope
