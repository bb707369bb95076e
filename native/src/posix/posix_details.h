// An entry's details on Linux and macOS: its owner, mode, times and extended attributes.
#pragma once

#include "../core/copying.h"
#include "posix.h"

namespace dirscope::posix {

// An entry that is held open. Linux cannot open a link or a special file without side effects, so
// there such an entry is reached through its folder.
struct HeldEntry {
  Descriptor opened{-1};
  Descriptor folder{-1};
  std::string name;
  struct stat status {};
};

// Fills in `status`. Returns 0, or an error number.
int readStatus(HeldEntry& entry);

// Equal for two entries whose details a volume will keep or lose alike.
uint32_t signatureOf(const HeldEntry& entry);

// Gives the copy the original's details, and returns those that it did not take, as `Lost` bits. A
// `mode` above 0 stands in for the original's permissions.
uint8_t applyDetails(const HeldEntry& original, HeldEntry& copy, uint32_t mode);

}  // namespace dirscope::posix
