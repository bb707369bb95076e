// The system calls for freeing space: deleting entries, and asking what their blocks are shared
// with. Each system has one file for them. native/engine/freeing.ts is the TypeScript side.
#pragma once

#include <cmath>
#include <limits>
#include <string>
#include <vector>

#include "platform.h"

namespace dirscope {

// The entry that stays in place of a copy.
struct Keeper {
  std::string path;  // From the copy's root, unless it has its own.
  // What comparing the two files gave. Empty if it cannot be trusted.
  std::string version;
  // Set if a move has made the keeper: the absolute path of the root that `path` is from.
  std::string root;
};

// An entry as an earlier read found it.
struct KnownEntry {
  std::string name;
  Type type = Type::Other;
  uint32_t device = 0;
  uint64_t inode = 0;  // 0 matches any inode.
  uint64_t size = 0;
  double modified = kUnknownTime;  // An unknown time matches any time and size.
  std::optional<Keeper> keeper;    // Set for an entry that goes as a copy: see copies.h.

  bool isSameFile(const Entry& now) const {
    const bool isMount = (now.flags & kMount) != 0;
    return now.type == type && now.device == device && (inode == 0 || now.inode == inode) &&
           !isMount;
  }

  // A folder's time changes as its entries are deleted, so only a file's is compared.
  bool isUnchanged(const Entry& now) const {
    if (type == Type::Directory || std::isnan(modified)) return true;
    return now.size == size && now.modified == modified;
  }
};

// Some entries of one folder.
struct KnownFolder {
  std::string path;
  std::optional<KnownEntry> self;  // If set, the folder itself must still be this one.
  std::vector<KnownEntry> entries;
};

// These mirror `ExtentKind` in native/engine/freeing.ts, which explains them.
enum class ExtentKind : uint8_t {
  Exclusive,
  Shared,
  Compressed,
  Uncertain,
  SharedSomewhere,
  SharedCompressed
};

struct Extent {
  ExtentKind kind;
  uint64_t start;  // On the device, where the kind has a known place.
  uint64_t length;
};

struct FileBlocks {
  bool isKnown = false;
  uint32_t links = 0;
  std::vector<Extent> extents;  // Bytes that no extent lists are exclusive.
};

constexpr double kUnknownBytes = std::numeric_limits<double>::quiet_NaN();

// What a system says about a volume beyond statfs, in bytes.
struct VolumeFacts {
  double freeExtents = kUnknownBytes;      // XFS: all free blocks, also those set aside.
  double fileTable = kUnknownBytes;        // NTFS: the master file table.
  double reservedStorage = kUnknownBytes;  // Windows: kept for updates.
  double ownUsed = kUnknownBytes;          // APFS: this volume alone, not its whole container.

  // Windows: what the Recycle Bin holds, and the limits that the user and a policy have set.
  double recycleBinUsed = kUnknownBytes;
  double recycleBinLimit = kUnknownBytes;
  double recycleBinPolicyLimit = kUnknownBytes;
};

// A folder that a service keeps equal on several devices.
struct SyncRoot {
  std::string path;
  std::string service;
};

// What came of moving an entry to the system's trash.
struct Trashing {
  Error error = Error::None;
  std::string place;  // Its absolute path in the trash. Empty if the system did not tell.
};

namespace platform {

// Deletes each entry that is still as it was known, and appends one result for each. A folder must
// be empty. No link on the way is followed, and a link is deleted itself. A read-only
// folder of the user's own is made writable meanwhile, if `folder.self` is set.
void deleteEntries(const OpenRoot& root, const KnownFolder& folder, std::vector<Error>& results);

// Takes absolute paths. It is one call, which neither replaces nor copies anything. `Unsupported`
// means that the file system has no such call.
Error renameWithoutReplacing(const std::string& from, const std::string& to);

// Appends one result for each entry, all of which are regular files.
void inspectFiles(const OpenRoot& root, const KnownFolder& folder,
                  std::vector<FileBlocks>& results);

#ifdef _WIN32
// Whether the root's volume is on a hard disk. False if that is unknown.
bool hasSeekPenalty(const OpenRoot& root);

// Those of every user, as the services have registered them with the shell.
std::vector<SyncRoot> registeredSyncRoots();
#else
// The bytes in one of the blocks that statfs counts, which Node does not tell. 0 if unknown.
double blockUnit(const OpenRoot& root);
#endif

#ifdef __APPLE__
// Whether the system marks the root itself as a sync root.
bool isSyncRoot(const OpenRoot& root);
#endif

#ifndef __linux__
// Whether one of the entries is open in a program (Windows), or has a locked flag (macOS).
bool hasLockedEntry(const OpenRoot& root, const KnownFolder& folder);

// Takes an absolute path. An entry that the trash cannot take stays where it is.
Trashing moveToTrash(const std::string& path);
#endif

// The root must be the top of the volume.
VolumeFacts volumeFacts(const OpenRoot& root);

// Linux, as root: a descriptor of a private copy of the root's mount, on which nothing else is
// mounted. The caller closes it. Otherwise -1.
int openWithoutMounts(const OpenRoot& root);

}  // namespace platform
}  // namespace dirscope
