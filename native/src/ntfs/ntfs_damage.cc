#include "ntfs_damage.h"

#include <mutex>

#include "../windows/windows_record.h"

namespace dirscope::ntfs {
namespace {

constexpr size_t kMaxIndexBytes = 256 << 20;
constexpr size_t kBlockAlignment = 512;

// Where the header of a node lies, in an index's root and in one of its blocks.
constexpr size_t kNodeInRoot = 0x10;
constexpr size_t kNodeInBlock = 0x18;

// Calls `visit(file, name)` for each entry of one node of a folder's index.
template <typename Visit>
void forEachEntryInNode(Bytes node, Visit& visit) {
  constexpr uint16_t kIsLast = 2;
  Bytes rest = node.slice(0, node.at<uint32_t>(4)).from(node.at<uint32_t>(0));

  for (; (rest.at<uint16_t>(0xc) & kIsLast) == 0; rest = rest.from(rest.at<uint16_t>(8))) {
    require(rest.at<uint16_t>(8) > 0);
    visit(Reference{rest.at<uint64_t>(0)}, FileName(rest.slice(0x10, rest.at<uint16_t>(0xa))));
  }
}

template <typename Visit>
void forEachIndexEntry(const Volume& volume, const Attribute& attribute, Visit visit) {
  if (!attribute.hasName(u"$I30")) return;
  if (attribute.type() == AttributeType::IndexRoot) {
    return forEachEntryInNode(attribute.value().from(kNodeInRoot), visit);
  }
  if (attribute.type() != AttributeType::IndexAllocation) return;

  std::string blocks = volume.readValue(attribute, kMaxIndexBytes);
  for (size_t offset = 0; offset < blocks.size(); offset += kBlockAlignment) {
    const Bytes rest = Bytes(blocks).from(offset);
    if (!rest.startsWith("INDX")) continue;

    // A block has one fixup for each 512 bytes, and one more.
    const Bytes block = rest.slice(0, (rest.at<uint16_t>(6) - size_t{1}) * kBlockAlignment);
    applyFixups(blocks.data() + offset, block.size());
    forEachEntryInNode(block.from(kNodeInBlock), visit);
  }
}

bool needsName(const File& file) { return file.isDamaged && file.nameCount == 0; }

}  // namespace

size_t markDamage(Files& files) {
  File& root = files.byRecord[kRootRecord];
  root.isDamaged |= !root.isInUse || !root.holdsEntries();
  root.isInUse = root.isFolder = true;
  root.isLink = false;

  size_t damaged = 0;
  for (size_t number = 0; number < files.byRecord.size(); number++) {
    File& file = files.byRecord[number];
    if (!file.isInUse) continue;

    // Some of NTFS's own files have no name, or no data.
    const bool lacksName = file.nameCount == 0 && number >= kFirstUserRecord;
    const bool mayLackData = file.isFolder || (file.attributes & windows::kSystemAttribute) != 0;
    const bool lacksData = file.hasAttributeList && !file.hasData && !mayLackData;
    file.isDamaged |= lacksName || lacksData;
    damaged += file.isDamaged;
  }
  return damaged;
}

void recoverNames(const Volume& volume, unsigned threads, Progress& progress, Files& files) {
  std::vector<Names> found(volume.chunkCount());
  std::vector<uint64_t> folders;
  std::mutex foldersMutex;

  volume.forEachRecord(threads, progress, [&](size_t chunk, uint32_t, char* bytes) {
    const auto addIfNeeded = [&](Reference owner, const FileName& name) {
      const File* file = files.find(owner);
      if (!file || !needsName(*file)) return;

      found[chunk].add(owner, name);
      const std::lock_guard lock(foldersMutex);
      if (name.isFolder) folders.push_back(owner.number());
    };

    try {
      if (!Bytes({bytes, volume.recordBytes()}).startsWith("FILE")) return;
      Record record(bytes, volume.recordBytes());
      if (!record.isInUse() || !progress.advance()) return;

      record.forEachAttribute(
          [&](const Attribute& attribute) { forEachIndexEntry(volume, attribute, addIfNeeded); });
    } catch (const Failure&) {
      // A file that no index names is still reported, among the orphans.
    }
  });

  for (const uint64_t number : folders) files.byRecord[number].isFolder = true;
  for (const Names& names : files.names) {
    for (const Name& name : names.list) {
      File* parent = files.find(name.parent);
      if (parent && parent->isDamaged) parent->isFolder = true;
    }
  }

  for (Names& names : found) {
    for (const Name& name : names.list) files.byRecord[name.owner.number()].nameCount++;
    files.names.push_back(std::move(names));
  }
}

}  // namespace dirscope::ntfs
