// Makes a tree of a table's names, whatever their references to parents say.
#pragma once

#include "ntfs_files.h"

namespace dirscope::ntfs {

// An orphan is a file that no path leads to: its folder is gone, or the folder's record now belongs
// to another, or folders hold each other in a circle. Orphans still take space, so this moves them
// to a folder "$Orphans" in the root, which it adds as the last file. Returns their number.
//
// Afterwards each name has an owner and a parent that exist, and each folder has one name.
size_t gatherOrphans(Files& files);

}  // namespace dirscope::ntfs
