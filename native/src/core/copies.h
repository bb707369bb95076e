// Deleting an entry that may go only while another, its keeper, stays.
//
// Inode numbers cannot prove that two paths are two files: a pool or a share may show one file
// under two numbers. So the copy is first renamed aside. If the keeper can still be read then, it
// is another file. Two programs that each keep the other's copy are safe too, since at least one of
// them finds its keeper renamed. native/backends/node/freeing.ts does the same without the addon.
//
// The original of a move goes the same way, with the entry that the move has made as its keeper.
#pragma once

#include <functional>

#include "freeing.h"

namespace dirscope {

// What a system does to the entries of the copy's folder, by name.
struct FolderActions {
  std::function<Error(const std::string& from, const std::string& to)> renameWithoutReplacing;
  std::function<Error(const std::string& name)> remove;
};

std::string pathOf(const KnownFolder& folder, const std::string& name);

// `now` is the copy as it has just been found. On an error the copy stays.
Error deleteCopy(const OpenRoot& root, const KnownFolder& folder, const KnownEntry& copy,
                 const Entry& now, const FolderActions& actions);

}  // namespace dirscope
