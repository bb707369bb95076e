// For a caller that wants only folders' totals: there is less to sort, pack and keep.
#pragma once

#include "listing.h"

namespace dirscope {

// Replaces the files that add nothing to a total but their bytes with one entry of `Type::Sum`.
// Folders, hard links, and entries with a flag or an error stay as they are.
void sumPlainFiles(Listing& listing);

}  // namespace dirscope
