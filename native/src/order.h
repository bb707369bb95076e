// Tree order: folders first, then names without case and with digit runs as numbers, ties by
// bytes. shared/order.ts defines it; a property test holds the two to the same answers.
#pragma once

#include <cstdint>
#include <vector>

#include "listing.h"

namespace dirscope {

// The lower-case form of each code point below its size. TypeScript supplies it, so that no
// platform's own tables have a say.
using CaseTable = std::vector<uint16_t>;

// Fills `listing.order`.
void sortInTreeOrder(Listing& listing, const CaseTable& lowerCase);

}  // namespace dirscope
