// Tree order: folders first, then names without case and with digit runs as numbers, ties by bytes.
// shared/order.ts defines it, and a property test checks that the two agree.
#pragma once

#include <cstdint>
#include <vector>

#include "listing.h"

namespace dirscope {

// The lower-case form of each code point, indexed by code point. TypeScript supplies it, so that
// the order does not depend on the platform's own tables.
using CaseTable = std::vector<uint16_t>;

// Fills `listing.order`.
void sortInTreeOrder(Listing& listing, const CaseTable& lowerCase);

}  // namespace dirscope
