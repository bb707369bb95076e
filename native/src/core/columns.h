// Entries as one array for each field, as shared/columns.ts lists them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "listing.h"

namespace dirscope {

struct Column {
  const char* name = "";
  // The bytes of one value: 1, 2 or 4 for unsigned integers, and 8 for doubles. With 0, each value
  // is `constant`: see native/backends/addon/columns.ts.
  size_t width = 0;
  uint64_t constant = 0;
  std::string bytes;
};

// All columns but the texts. The index keeps them as they are, so each is as narrow as it can be.
std::vector<Column> toColumns(const std::vector<Entry>& entries, bool withCreated);

}  // namespace dirscope
