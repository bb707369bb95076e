#include "ntfs_files.h"

#include <algorithm>

#include "../windows/windows_record.h"
#include "../windows/windows_text.h"

namespace dirscope::ntfs {
namespace {

constexpr uint64_t kMaxFileBytes = uint64_t{1} << 53;
constexpr size_t kMaxLinkBytes = 16 << 10;

// The attributes that a listing would show. NTFS keeps bits of its own among them.
constexpr uint32_t kListedAttributes =
    0x00ffffff & ~(windows::kFolderAttribute | windows::kRecallOnOpen | windows::kMetadata);

// ntfs-3g stores a symbolic link as a system file that has this, and then its target in UTF-16.
constexpr std::string_view kInterixLink = "IntxLNK\1";

// WSL stores one as a reparse point that has a version, and then its target in UTF-8.
constexpr uint32_t kWslLinkTag = 0xa000001d;

struct Extension {
  uint32_t number;
  Reference base;
  File file;
};

// What the records of one chunk hold besides their files' numbers.
struct Chunk {
  Names names;
  std::vector<Extension> extensions;
  std::vector<std::pair<Reference, std::string>> linkTargets;
  std::vector<Run> runs;  // Scratch space.
};

// Adds up the attributes of one record.
class RecordParser {
 public:
  RecordParser(const Volume& volume, View view, Reference owner, Chunk& chunk, File& file)
      : volume_(volume), view_(view), owner_(owner), chunk_(chunk), file_(file) {}

  void add(const Attribute& attribute) {
    file_.allocated += allocationOf(attribute);

    switch (attribute.type()) {
      case AttributeType::StandardInformation:
        file_.modified = attribute.value().at<int64_t>(8);
        file_.attributes = attribute.value().at<uint32_t>(0x20) & kListedAttributes;
        return;
      case AttributeType::AttributeList:
        // The list itself is not needed, since each extension record names its base.
        file_.hasAttributeList = true;
        return;
      case AttributeType::FileName:
        return chunk_.names.add(owner_, FileName(attribute.value()));
      case AttributeType::Data:
        if (attribute.isUnnamed() && attribute.isFirstPart()) addData(attribute);
        return;
      case AttributeType::ReparsePoint:
        return addReparsePoint(volume_.readValue(attribute, kMaxLinkBytes));
      default:
        return;
    }
  }

 private:
  // Counting the runs is right for plain, sparse and compressed data alike.
  uint64_t allocationOf(const Attribute& attribute) {
    // CompactOS leaves a file's own data as a hole, and keeps it compressed in a named stream.
    const bool isContents = attribute.type() == AttributeType::Data &&
                            (attribute.isUnnamed() || attribute.hasName(u"WofCompressedData"));
    if (view_ == View::Listings && !isContents) return 0;
    if (attribute.isResident()) return view_ == View::Listings ? (attribute.size() + 7) / 8 * 8 : 0;

    chunk_.runs.clear();
    attribute.appendRuns(volume_.clusterCount(), chunk_.runs);
    uint64_t clusters = 0;
    for (const Run& run : chunk_.runs) clusters += run.cluster == Run::kHole ? 0 : run.count;
    require(clusters <= volume_.clusterCount());
    return clusters * volume_.clusterBytes();
  }

  void addData(const Attribute& attribute) {
    file_.hasData = true;
    file_.size = attribute.size();
    require(file_.size < kMaxFileBytes);

    const uint32_t kind =
        file_.attributes & (windows::kSystemAttribute | windows::kHiddenAttribute);
    const bool mayBeLink = kind == windows::kSystemAttribute && file_.size <= kMaxLinkBytes;
    if (!mayBeLink || view_ == View::Listings) return;

    const std::string data = volume_.readValue(attribute, file_.size);
    if (!Bytes(data).startsWith(kInterixLink)) return;

    std::string target;
    windows::appendUtf16(Bytes(data).from(kInterixLink.size()).text(), target);
    addPosixLink(std::move(target));
  }

  void addReparsePoint(const std::string& value) {
    const Bytes point(value);
    const auto tag = point.at<uint32_t>(0);

    if (tag == kWslLinkTag && view_ == View::WholeVolume) {
      addPosixLink(std::string(point.slice(8, point.at<uint16_t>(4)).from(4).text()));
    } else if (windows::isLinkTag(tag)) {
      file_.isLink = true;
      chunk_.linkTargets.emplace_back(owner_, windows::linkTargetIn(value));
    }
  }

  // As for `lstat`, its size is the length of its target.
  void addPosixLink(std::string target) {
    file_.isLink = true;
    file_.size = target.size();
    chunk_.linkTargets.emplace_back(owner_, std::move(target));
  }

  const Volume& volume_;
  const View view_;
  const Reference owner_;
  Chunk& chunk_;
  File& file_;
};

File damagedFile() {
  File file;
  file.isInUse = file.isDamaged = true;
  return file;
}

// Returns the record's file. That is not in use if the record is free, or is an extension.
File parseRecord(const Volume& volume, View view, uint32_t number, char* bytes, Chunk& chunk) {
  // Records that were never used are common, and may hold anything.
  if (!Bytes({bytes, volume.recordBytes()}).startsWith("FILE")) {
    // Windows may write a new record's bit in the bitmap before the record.
    const bool isUnwritten = view == View::Listings && Bytes({bytes, 4}).at<uint32_t>(0) == 0;
    if (volume.isFree(number) || isUnwritten) return {};

    require(view == View::WholeVolume);
    return damagedFile();
  }

  Record record(bytes, volume.recordBytes());
  if (!record.isInUse()) return {};

  File file;
  file.isInUse = true;
  file.isFolder = record.isFolder();
  file.sequence = record.sequence();
  const Reference owner =
      record.isExtension() ? record.base() : Reference::to(number, file.sequence);
  const size_t namesBefore = chunk.names.list.size();

  try {
    RecordParser parser(volume, view, owner, chunk, file);
    record.forEachAttribute([&](const Attribute& attribute) { parser.add(attribute); });
  } catch (const Failure&) {
    if (view == View::Listings) throw;
    chunk.names.list.resize(namesBefore);
    file = damagedFile();
  }

  if (!record.isExtension()) return file;
  chunk.extensions.push_back({number, owner, file});
  return {};
}

void addToBase(const File& extension, File& base) {
  base.size = std::max(base.size, extension.size);
  base.allocated = std::min(base.allocated + extension.allocated, kMaxFileBytes);
  base.hasData |= extension.hasData;
  base.isLink |= extension.isLink;
  base.isDamaged |= extension.isDamaged;
}

}  // namespace

void Names::add(Reference owner, const FileName& name) {
  if (name.isShortAlias) return;

  const size_t start = text.size();
  windows::appendUtf16(name.utf16, text);
  const std::string_view added = std::string_view(text).substr(start);
  if (added.empty() || added == "." || added == "..") return;
  if (added.find('/') != added.npos || added.find('\0') != added.npos) return;

  const TextRange range{static_cast<uint32_t>(start), static_cast<uint32_t>(added.size())};
  list.push_back({owner, name.parent, range});
}

void Names::add(Reference owner, Reference parent, std::string_view name) {
  const TextRange range{static_cast<uint32_t>(text.size()), static_cast<uint32_t>(name.size())};
  text += name;
  list.push_back({owner, parent, range});
}

Files readFiles(const Volume& volume, View view, unsigned threads, Progress& progress) {
  Files files;
  // The table adds one for its folder of orphans.
  files.byRecord.reserve(volume.recordCount() + size_t{1});
  files.byRecord.resize(volume.recordCount());

  std::vector<Chunk> chunks(volume.chunkCount());
  volume.forEachRecord(threads, progress, [&](size_t chunk, uint32_t number, char* bytes) {
    files.byRecord[number] = parseRecord(volume, view, number, bytes, chunks[chunk]);
  });

  // An extension may come before or after its base, so they are joined only now.
  for (Chunk& chunk : chunks) {
    for (const Extension& extension : chunk.extensions) {
      if (File* base = files.find(extension.base)) {
        addToBase(extension.file, *base);
      } else {
        files.byRecord[extension.number] = damagedFile();
      }
    }

    for (auto& [owner, target] : chunk.linkTargets) {
      if (files.find(owner)) files.linkTargets[static_cast<uint32_t>(owner.number())] = target;
    }
    for (const Name& name : chunk.names.list) {
      if (File* file = files.find(name.owner)) file->nameCount++;
    }
    files.names.push_back(std::move(chunk.names));
  }
  return files;
}

}  // namespace dirscope::ntfs
