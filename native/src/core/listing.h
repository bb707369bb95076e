// What a read of one folder produces. The enumerations mirror shared/batch.ts and
// shared/errors.ts, number for number.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dirscope {

// A `Sum` entry has no name. It stands for several files, and `links` is their number.
enum class Type : uint8_t { Directory, File, Symlink, Other, Sum };

enum Flag : uint8_t {
  kMount = 1,              // Another file system, or another part of this one, is attached here.
  kHidden = 2,             // Hidden by an attribute. TypeScript checks for a leading dot.
  kCloud = 4,              // A placeholder: reading it could start a download.
  kWindowsAttributes = 8,  // `mode` holds these instead of st_mode.
  kMayBeExcluded = 16,     // TypeScript decides: see `prefilter` in native/engine/backend.ts.
};

enum class Error : uint8_t {
  None,
  Unknown,
  AccessDenied,
  NotPermitted,
  NotFound,
  NotAFolder,
  Loop,
  InputOutput,
  TimedOut,
  TooManyOpenFiles,
  NameTooLong,
  OutOfMemory,
  Stale,
  Disconnected,
  Busy,
  InCloud,
  Cancelled,
  // Only a file table gives these. The two numbers before them are used in TypeScript alone.
  Damaged = 19,
  Orphaned,
  // Only changing files and reading their contents give these.
  ReadOnly = 100,
  NoSpace,
  NotEmpty,
  Changed,
  Unstable,
  Differs,
  SameFile,
  Unsupported,
  KeeperGone,
  KeeperDiffers,
  LeftAside,
  NameTaken,
  Pooled,
  OtherVolume,
  NoTrash,
  TooLarge,
};

// A range of bytes in Listing::text, or in a Batch's `names` or `targets`.
struct TextRange {
  uint32_t start = 0;
  uint32_t length = 0;

  uint32_t end() const { return start + length; }
};

constexpr double kUnknownTime = std::numeric_limits<double>::quiet_NaN();

// Rounded, as the dates of node:fs are.
inline double toMilliseconds(int64_t seconds, int64_t nanoseconds) {
  const int64_t milliseconds = (nanoseconds + 500000) / 1000000;
  return static_cast<double>(seconds) * 1000 + static_cast<double>(milliseconds);
}

struct Entry {
  TextRange name;
  TextRange target;
  uint64_t size = 0;
  uint64_t allocated = 0;
  uint64_t inode = 0;              // 0 when unknown.
  double modified = kUnknownTime;  // Unix milliseconds.
  double created = kUnknownTime;
  uint32_t device = 0;
  uint32_t mode = 0;   // st_mode, or Windows attributes.
  uint32_t links = 0;  // 0 when the system does not say.
  Type type = Type::Other;
  uint8_t flags = 0;
  Error error = Error::None;
};

// Empties a vector or a string. It keeps its memory, unless a huge folder has made that large.
template <typename Container>
void clearForReuse(Container& container) {
  constexpr size_t kMaxBytesKept = 512 << 10;
  container.clear();
  if (container.capacity() * sizeof(typename Container::value_type) > kMaxBytesKept) {
    container.shrink_to_fit();
  }
}

struct Listing {
  Error error = Error::None;
  std::vector<Entry> entries;
  std::string text;             // Names and link targets, each followed by a NUL.
  std::vector<uint32_t> order;  // Positions in `entries`. Empty when they are not sorted.
  std::optional<Entry> self;    // The folder itself, without a name, if it was asked for.
  bool isWatched = false;

  const Entry& inOrder(size_t position) const {
    return entries[order.empty() ? position : order[position]];
  }

  void clear() {
    error = Error::None;
    self.reset();
    isWatched = false;
    clearForReuse(entries);
    clearForReuse(text);
    clearForReuse(order);
  }

  TextRange store(std::string_view bytes) {
    TextRange stored{static_cast<uint32_t>(text.size()), static_cast<uint32_t>(bytes.size())};
    text.append(bytes);
    text.push_back('\0');
    return stored;
  }

  Entry& add(std::string_view name) {
    Entry& entry = entries.emplace_back();
    entry.name = store(name);
    return entry;
  }

  std::string_view view(TextRange stored) const {
    return {text.data() + stored.start, stored.length};
  }
  const char* terminated(TextRange stored) const { return text.data() + stored.start; }
};

}  // namespace dirscope
