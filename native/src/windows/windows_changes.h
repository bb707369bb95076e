// Turns the records of ReadDirectoryChangesW into the folders that have changed below a root.
// Nothing here calls the system or needs its headers, so it is tested on any platform.
// windows_watcher.cc checks the layout against Microsoft's.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

namespace dirscope::windows {

// How FILE_NOTIFY_INFORMATION starts. The path follows, in UTF-16.
struct ChangeHeader {
  uint32_t nextOffset;  // 0 in the last record.
  uint32_t action;
  uint32_t pathBytes;
};

// Every other action adds, removes or renames an entry.
constexpr uint32_t kModifiedAction = 3;

struct Change {
  uint32_t action = 0;
  std::wstring path;  // Of the entry, from the top of the volume.
};

// Takes the first record off `buffer`. False if it is malformed. Never reads outside the buffer.
bool takeChange(std::string_view& buffer, Change& change);

// Folders, each once, in a bounded amount of memory.
struct ChangedFolders {
  static constexpr size_t kMaxBytes = 4 * 1024 * 1024;

  // Past the bound, it notes an overflow instead.
  void add(std::string path);

  std::unordered_set<std::string> paths;  // Below the root: see platform.h.
  size_t bytes = 0;
  bool hasOverflowed = false;  // Changes were dropped, so any folder may have changed.
};

// What only the system knows about names.
struct NameRules {
  // Compares without case.
  std::function<bool(std::wstring_view, std::wstring_view)> isSame;
  // Replaces the 8.3 short names in a path from the top of the volume. Nothing if that fails.
  std::function<std::optional<std::wstring>(const std::wstring&)> toLongPath;
};

// Picks the changes that concern one root out of those of its whole volume.
class ChangeFilter {
 public:
  // Takes the root's path from the top of the volume, in long names.
  ChangeFilter(std::wstring_view root, NameRules rules);

  // Takes what one call has returned. The root also counts as changed when it, or a folder above
  // it, comes or goes. An empty or malformed buffer is an overflow.
  ChangedFolders foldersIn(std::string_view buffer) const;

 private:
  using Names = std::vector<std::wstring_view>;

  bool concernsRootItself(const Names& entry, uint32_t action) const;
  std::optional<std::string> pathBelowRoot(const std::wstring& folder) const;
  bool followsRoot(const Names& names, bool mayBeShort) const;

  std::vector<std::wstring> root_;
  NameRules rules_;
};

}  // namespace dirscope::windows
