// For a caller that wants only folders' totals: there is less to sort, pack and keep.
#pragma once

#include "listing.h"

namespace dirscope {

// Replaces the files that add nothing to a total but their bytes with one entry of `Type::Sum`.
// Its time is that of the newest of them. Folders, hard links, and entries with a flag, an error or
// no time stay as they are.
void sumPlainFiles(Listing& listing);

}  // namespace dirscope
