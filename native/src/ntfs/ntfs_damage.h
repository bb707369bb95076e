// Finds the files whose records are damaged, and where they belong.
#pragma once

#include "ntfs_files.h"

namespace dirscope::ntfs {

// Also marks the files that lack a name or their data as damaged. Returns how many are damaged.
size_t markDamage(Files& files);

// A damaged record has lost its name, but its folder's index has a copy. This looks for those, so
// that the right folder's total is shown as a lower bound. It reads the table again, and all
// indexes.
void recoverNames(const Volume& volume, unsigned threads, Progress& progress, Files& files);

}  // namespace dirscope::ntfs
