#include "windows_changes.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "windows_text.h"

namespace dirscope::windows {
namespace {

// About what a set needs for an item, beside its characters.
constexpr size_t kBytesPerItem = 64;

std::vector<std::wstring_view> namesIn(std::wstring_view path) {
  std::vector<std::wstring_view> names;
  for (size_t start = 0; start < path.size();) {
    const size_t end = std::min(path.find(L'\\', start), path.size());
    if (end > start) names.push_back(path.substr(start, end - start));
    start = end + 1;
  }
  return names;
}

std::wstring parentOf(const std::wstring& path) {
  const size_t separator = path.rfind(L'\\');
  return path.substr(0, separator == path.npos ? 0 : separator);
}

// Such as PROGRA~1. A program that opens a file by a short name causes records with that name.
bool looksShort(std::wstring_view name) {
  return name.size() <= 12 && name.find(L'~') != name.npos;
}

}  // namespace

bool takeChange(std::string_view& buffer, Change& change) {
  ChangeHeader header;
  if (buffer.size() < sizeof header) return false;
  std::memcpy(&header, buffer.data(), sizeof header);

  const bool isLast = header.nextOffset == 0;
  const size_t length = isLast ? buffer.size() : header.nextOffset;
  if (length < sizeof header || (!isLast && length >= buffer.size())) return false;
  if (header.pathBytes > length - sizeof header || header.pathBytes % 2 != 0) return false;

  change.action = header.action;
  change.path.clear();
  for (size_t at = 0; at < header.pathBytes; at += 2) {
    uint16_t unit;
    std::memcpy(&unit, buffer.data() + sizeof header + at, sizeof unit);
    change.path.push_back(static_cast<wchar_t>(unit));
  }

  buffer.remove_prefix(length);
  return true;
}

void ChangedFolders::add(std::string path) {
  if (paths.count(path) > 0) return;

  const size_t needed = path.size() + kBytesPerItem;
  if (bytes + needed > kMaxBytes) {
    hasOverflowed = true;
    return;
  }
  bytes += needed;
  paths.insert(std::move(path));
}

ChangeFilter::ChangeFilter(std::wstring_view root, NameRules rules) : rules_(std::move(rules)) {
  for (const std::wstring_view name : namesIn(root)) root_.emplace_back(name);
}

ChangedFolders ChangeFilter::foldersIn(std::string_view buffer) const {
  ChangedFolders changed;
  std::unordered_set<std::wstring> seen;  // So that a folder's short names are looked up once.
  Change change;

  do {
    if (!takeChange(buffer, change)) {
      changed.hasOverflowed = true;
      break;
    }

    const Names entry = namesIn(change.path);
    if (entry.size() <= root_.size()) {
      if (concernsRootItself(entry, change.action)) changed.add("");
      continue;
    }

    const auto [folder, isNew] = seen.insert(parentOf(change.path));
    if (!isNew) continue;
    if (auto path = pathBelowRoot(*folder)) changed.add(std::move(*path));
  } while (!buffer.empty());

  return changed;
}

// A folder above the root is "modified" by every entry that comes or goes in it, which is no news.
// A short name is not looked up, since its folder may have just gone.
bool ChangeFilter::concernsRootItself(const Names& entry, uint32_t action) const {
  return (entry.size() == root_.size() || action != kModifiedAction) && followsRoot(entry, true);
}

std::optional<std::string> ChangeFilter::pathBelowRoot(const std::wstring& folder) const {
  Names names = namesIn(folder);
  if (!followsRoot(names, true)) return std::nullopt;

  // A path that cannot be looked up is reported as it is. At worst that costs a needless read.
  const bool hasShortName = std::any_of(names.begin(), names.end(), looksShort);
  const auto longPath = hasShortName ? rules_.toLongPath(folder) : std::nullopt;
  if (longPath) {
    names = namesIn(*longPath);
    if (!followsRoot(names, false)) return std::nullopt;
  }

  std::string path;
  for (size_t depth = root_.size(); depth < names.size(); depth++) {
    if (!path.empty()) path.push_back('/');
    path += toBytes(names[depth]);
  }
  return path;
}

// Whether the names are those of the root's path, as far as both go.
bool ChangeFilter::followsRoot(const Names& names, bool mayBeShort) const {
  for (size_t depth = 0; depth < std::min(names.size(), root_.size()); depth++) {
    const bool couldBeAnyName = mayBeShort && looksShort(names[depth]);
    if (!couldBeAnyName && !rules_.isSame(names[depth], root_[depth])) return false;
  }
  return true;
}

}  // namespace dirscope::windows
