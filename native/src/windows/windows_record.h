// What a record of a Windows listing means. Nothing here calls Windows, so that tests on any system
// can feed it made-up records.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>

#include "../core/listing.h"

namespace dirscope::windows {

// File attributes. Older headers lack some, and other systems have none.
constexpr uint32_t kHiddenAttribute = 0x2;
constexpr uint32_t kSystemAttribute = 0x4;
constexpr uint32_t kFolderAttribute = 0x10;
constexpr uint32_t kMetadata = 0x40;  // No file has this bit, so it marks NTFS's own, such as $MFT.
constexpr uint32_t kReparseAttribute = 0x400;
constexpr uint32_t kOffline = 0x1000;
constexpr uint32_t kRecallOnOpen = 0x40000;         // Nothing of it is on this disk.
constexpr uint32_t kRecallOnDataAccess = 0x400000;  // Some of it may be on this disk.

// FILE_SUPPORTS_HARD_LINKS, among a volume's flags.
constexpr uint32_t kSupportsHardLinks = 0x400000;

// `Flag.Pseudo` in shared/batch.ts.
constexpr uint8_t kPseudo = 64;

// Windows counts time in ticks of 100 ns, from 1601.
constexpr int64_t kTicksPerSecond = 10000000;
constexpr int64_t kUnixEpochTicks = 116444736000000000;

inline double timeFromTicks(int64_t ticks) {
  if (ticks <= 0) return kUnknownTime;

  const int64_t seconds = ticks / kTicksPerSecond - kUnixEpochTicks / kTicksPerSecond;
  return toMilliseconds(seconds, ticks % kTicksPerSecond * 100);
}

// Junctions, links and mounted volumes all count as links. Other reparse points, such as cloud
// placeholders and deduplicated files, are what they look like.
inline bool isLinkTag(uint32_t reparseTag) {
  constexpr uint32_t kNamesAnotherPlace = 0x20000000;
  return (reparseTag & kNamesAnotherPlace) != 0;
}

// Sets the entry's type, mode and flags.
inline void applyAttributes(uint32_t attributes, bool isLink, Entry& entry) {
  const Type plainType = attributes & kFolderAttribute ? Type::Directory : Type::File;

  entry.type = isLink ? Type::Symlink : plainType;
  entry.mode = attributes;
  entry.flags = kWindowsAttributes;
  if (attributes & kHiddenAttribute) entry.flags |= kHidden;
  if (attributes & (kRecallOnOpen | kRecallOnDataAccess)) entry.flags |= kCloud;
}

// A listing has no link counts, so two files with the same id are counted as one. That is right
// only where ids are unique, and drivers without hard links may make them up.
enum class FileIds {
  Ignored,
  Presumed,  // The volume calls itself NTFS, but does not claim hard links. Samba and Wine do so.
  Unique,
  Wide,  // ReFS, where only all 128 bits are unique.
};

// `flags` and `fileSystem` are as GetVolumeInformation gives them.
inline FileIds fileIdsOf(uint32_t flags, std::wstring_view fileSystem) {
  if (flags & kSupportsHardLinks) return fileSystem == L"ReFS" ? FileIds::Wide : FileIds::Unique;
  return fileSystem == L"NTFS" ? FileIds::Presumed : FileIds::Ignored;
}

// All ones stands for an id that does not fit in 64 bits.
inline uint64_t inodeFrom(uint64_t id, FileIds ids) {
  return id == UINT64_MAX || ids == FileIds::Ignored || ids == FileIds::Wide ? 0 : id;
}

// Hashes a 128-bit id to the 64 bits of an inode. Both halves are small counters on ReFS, so a
// plain XOR would collide all the time.
inline uint64_t inodeFromWide(uint64_t low, uint64_t high) {
  if (high == 0) return low;
  if ((low & high) == UINT64_MAX) return 0;

  // The finalizer of SplitMix64.
  const auto mix = [](uint64_t bits) {
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
  };
  return std::max<uint64_t>(mix(mix(high) + low), 1);
}

// For `FileIds::Presumed`. Two entries with one id and different sizes prove that the ids are made
// up, and then each entry gets a link count of 1, so that none is merged with another. Real NTFS
// must not be judged so: there, the size under one name lags behind a write through another.
inline void separateIfIdsClash(Listing& listing) {
  std::unordered_map<uint64_t, uint64_t> sizes;
  const auto clashes = [&sizes](const Entry& entry) {
    if (entry.inode == 0 || entry.type == Type::Directory) return false;
    return sizes.emplace(entry.inode, entry.size).first->second != entry.size;
  };

  if (std::none_of(listing.entries.begin(), listing.entries.end(), clashes)) return;
  for (Entry& entry : listing.entries) entry.links = 1;
}

// Some drivers count a closing NUL as part of the name.
inline std::wstring_view withoutClosingNul(std::wstring_view name) {
  return name.substr(0, name.find(L'\0'));
}

// Takes a path with the long prefix.
inline bool isOnShare(std::wstring_view path) { return path.substr(0, 8) == LR"(\\?\UNC\)"; }

// A file that CompactOS or `compact /exe` has compressed keeps its data in a hidden stream, and a
// listing gives it no allocation. Asking for its real one opens the file, which could download a
// cloud file, and would take a round trip on a share.
inline bool needsCompressedSize(const Entry& entry, bool isRemote) {
  const bool isElsewhere = entry.mode & (kOffline | kRecallOnOpen | kRecallOnDataAccess);
  return entry.type == Type::File && entry.allocated == 0 && entry.size > 0 && !isElsewhere &&
         !isRemote;
}

// Listing a partly local folder in full would fetch the rest. Only a folder that the user has
// named or opened is worth that.
inline bool listsOnlyWhatIsOnDisk(uint32_t folderAttributes, bool mayDownload) {
  return (folderAttributes & kRecallOnDataAccess) && !mayDownload;
}

// Removes the first name from a path, with its backslash, and returns it.
inline std::wstring_view takeName(std::wstring_view& path) {
  const std::wstring_view name = path.substr(0, path.find(L'\\'));
  path.remove_prefix(std::min(name.size() + 1, path.size()));
  return name;
}

// Whether a path with the long prefix lies in a Linux distribution of WSL.
inline bool isInWsl(std::wstring_view path) {
  if (!isOnShare(path)) return false;
  path.remove_prefix(8);

  std::wstring server(takeName(path));
  for (wchar_t& letter : server) {
    if (letter >= L'A' && letter <= L'Z') letter += L'a' - L'A';
  }
  return server == L"wsl$" || server == L"wsl.localhost";
}

// WSL shows a distribution as one share, with no sign of its mounts, so the usual ones are known by
// name. Takes a folder's path with the long prefix. native/backends/node/wsl.ts does the same for
// node:fs.
inline uint8_t wslFlagsOf(std::wstring_view path) {
  if (!isInWsl(path)) return 0;
  path.remove_prefix(8);
  takeName(path);  // The server.
  takeName(path);  // The distribution.

  const std::wstring_view top = takeName(path);
  if (top == L"proc" || top == L"sys") return path.empty() ? kMount | kPseudo : kPseudo;
  if (top == L"dev" || top == L"run") return path.empty() ? kMount : 0;

  const bool isDrive = path.size() == 1 && path[0] >= L'a' && path[0] <= L'z';
  return top == L"mnt" && (isDrive || path == L"wsl" || path == L"wslg") ? kMount : 0;
}

}  // namespace dirscope::windows
