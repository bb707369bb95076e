// Reads every record of a volume into a few numbers for each file, and a list of names.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "ntfs_volume.h"

namespace dirscope::ntfs {

constexpr uint32_t kRootRecord = 5;

// The records below this one are NTFS's own, such as $MFT and $LogFile.
constexpr uint32_t kFirstUserRecord = 16;

// What a table's entries and sizes stand for.
enum class View {
  // Every cluster in use, once: NTFS's own files, named streams and folders' indexes count. Data
  // within a record takes no space, since it is a part of $MFT.
  WholeVolume,
  // What listing the folders on Windows would give. A record that cannot be parsed is then a
  // failure.
  Listings,
};

struct File {
  uint64_t size = 0;
  uint64_t allocated = 0;
  int64_t modified = 0;  // In Windows's ticks.
  uint32_t attributes = 0;
  uint32_t nameCount = 0;
  uint16_t sequence = 0;
  bool isInUse = false;
  bool isFolder = false;
  bool isLink = false;
  bool isDamaged = false;  // Its numbers may be too low, and its sequence is not known.
  bool hasAttributeList = false;
  bool hasData = false;

  // A junction is a folder too, but an empty one.
  bool holdsEntries() const { return isFolder && !isLink; }
};

struct Name {
  Reference owner;
  Reference parent;
  TextRange text;
};

// The names from one chunk of the table, in WTF-8.
struct Names {
  std::vector<Name> list;
  std::string text;

  // Passes over an 8.3 alias, and a name that no path could hold.
  void add(Reference owner, const FileName& name);
  void add(Reference owner, Reference parent, std::string_view name);

  std::string_view textOf(const Name& name) const {
    return {text.data() + name.text.start, name.text.length};
  }
};

struct Files {
  std::vector<File> byRecord;
  std::vector<Names> names;  // Their texts must stay where they are: a table points into them.
  std::unordered_map<uint32_t, std::string> linkTargets;

  // The file that a reference points at. Null if its record is free, or has been used again.
  File* find(Reference reference) {
    File* file = reference.number() < byRecord.size() ? &byRecord[reference.number()] : nullptr;
    const bool isThere = file && file->isInUse;
    return isThere && (file->isDamaged || file->sequence == reference.sequence()) ? file : nullptr;
  }
};

Files readFiles(const Volume& volume, View view, unsigned threads, Progress& progress);

}  // namespace dirscope::ntfs
