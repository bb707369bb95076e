#include "summing.h"

#include <algorithm>
#include <cmath>

namespace dirscope {
namespace {

bool isPlain(const Entry& entry) {
  // Leaving out the largest files keeps a sum from overflowing.
  const bool fitsIn32Bits = (entry.size | entry.allocated) <= UINT32_MAX;
  return entry.type != Type::Directory && entry.links == 1 && entry.flags == 0 &&
         entry.error == Error::None && fitsIn32Bits && !std::isnan(entry.modified);
}

}  // namespace

void sumPlainFiles(Listing& listing) {
  Entry sum;
  sum.type = Type::Sum;
  sum.modified = std::numeric_limits<double>::lowest();

  size_t kept = 0;
  for (const Entry& entry : listing.entries) {
    if (isPlain(entry)) {
      sum.size += entry.size;
      sum.allocated += entry.allocated;
      sum.modified = std::max(sum.modified, entry.modified);
      sum.links++;
    } else {
      listing.entries[kept++] = entry;
    }
  }

  listing.entries.resize(kept);
  if (sum.links > 0) listing.entries.push_back(sum);
}

}  // namespace dirscope
