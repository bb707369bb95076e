#include "ntfs_table.h"

#include <algorithm>
#include <new>
#include <numeric>

#include "../windows/windows_record.h"
#include "ntfs_damage.h"
#include "ntfs_orphans.h"

namespace dirscope::ntfs {
namespace {

// Windows allows 32,767 UTF-16 units, which take up to three bytes each.
constexpr size_t kMaxPathBytes = 3 * 32767;

// A drive in use changes while it is read, so a few of its records may not fit the others.
constexpr size_t kRecordsPerInconsistency = 1000;

// Only Windows can tell the state of a file in mid-change, or of a cloud or virtual folder.
bool needsListing(const File& file) {
  return file.isDamaged || (file.holdsEntries() && (file.attributes & windows::kReparseAttribute));
}

// Removes the first name from a path, with its slash, and returns it.
std::string_view takeName(std::string_view& path) {
  const std::string_view name = path.substr(0, path.find('/'));
  path.remove_prefix(std::min(name.size() + 1, path.size()));
  return name;
}

}  // namespace

Error Table::load(const ByteSource& source, Progress& progress) try {
  const Volume volume(source);
  require(volume.recordCount() > kRootRecord);
  files_ = readFiles(volume, options_.view, options_.threads, progress);

  const bool isWhole = options_.view == View::WholeVolume;
  const size_t damaged = markDamage(files_);
  if (damaged > 0 && isWhole) recoverNames(volume, options_.threads, progress, files_);

  orphansFolder_ = volume.recordCount();
  const size_t orphans = gatherOrphans(files_);
  require(isWhole || damaged + orphans <= volume.recordCount() / kRecordsPerInconsistency);

  groupByFolder();
  return Error::None;
} catch (const Failure& failure) {
  return failure.error;
} catch (const std::bad_alloc&) {
  return Error::OutOfMemory;
}

// A counting sort of all names by their parent.
void Table::groupByFolder() {
  firstChild_.assign(files_.byRecord.size() + 1, 0);
  for (const Names& names : files_.names) {
    for (const Name& name : names.list) firstChild_[name.parent.number()]++;
  }
  std::partial_sum(firstChild_.begin(), firstChild_.end(), firstChild_.begin());
  children_.resize(firstChild_.back());

  for (Names& names : files_.names) {
    for (const Name& name : names.list) {
      const auto record = static_cast<uint32_t>(name.owner.number());
      const std::string_view text = names.textOf(name);
      children_[--firstChild_[name.parent.number()]] = {
          text.data(), static_cast<uint16_t>(text.size()), files_.byRecord[record].holdsEntries(),
          record};
    }
    names.list = std::vector<Name>();
  }

  for (size_t folder = 0; folder < files_.byRecord.size(); folder++) {
    const auto first = children_.begin() + firstChild_[folder];
    const auto last = children_.begin() + firstChild_[folder + 1];
    std::sort(first, std::partition(first, last, [](const Child& child) { return child.isFolder; }),
              [](const Child& left, const Child& right) { return left.name() < right.name(); });
  }
}

const Table::Child* Table::findSubfolder(uint32_t folder, std::string_view name) const {
  const Child* last = children_.data() + firstChild_[folder + 1];
  const auto isBefore = [&](const Child& child) { return child.isFolder && child.name() < name; };
  const Child* found = std::partition_point(children_.data() + firstChild_[folder], last, isBefore);
  return found != last && found->isFolder && found->name() == name ? found : nullptr;
}

Error Table::readFolder(std::string_view path, const ReadOptions& options, Listing& listing) const {
  if (path.size() > kMaxPathBytes) return Error::NameTooLong;

  uint32_t folder = kRootRecord;
  bool isInMetadata = false;
  while (!path.empty()) {
    const Child* subfolder = findSubfolder(folder, takeName(path));
    if (!subfolder) return Error::NotFound;
    folder = subfolder->record;
    isInMetadata |= folder < kFirstUserRecord;
  }

  const bool isListings = options_.view == View::Listings;
  if (isListings && needsListing(files_.byRecord[folder])) return Error::NotFound;

  for (uint32_t at = firstChild_[folder]; at < firstChild_[folder + 1]; at++) {
    const uint32_t record = children_[at].record;
    const bool isMetadata = isInMetadata || record < kFirstUserRecord;
    if (isListings && (isMetadata || record == orphansFolder_)) continue;
    if (isListings && needsListing(files_.byRecord[record])) return Error::NotFound;

    Entry& entry = listing.add(children_[at].name());
    fill(record, entry);
    if (isMetadata) entry.mode |= windows::kMetadata;
    if (record == orphansFolder_) entry.error = Error::Orphaned;

    if (options.targets && entry.type == Type::Symlink) {
      const auto target = files_.linkTargets.find(record);
      if (target != files_.linkTargets.end()) entry.target = listing.store(target->second);
    }
  }
  return Error::None;
}

void Table::describeRoot(Listing& listing) const { fill(kRootRecord, listing.add("")); }

void Table::fill(uint32_t record, Entry& entry) const {
  const File& file = files_.byRecord[record];
  const uint32_t folderBit = file.isFolder ? windows::kFolderAttribute : 0;
  windows::applyAttributes(file.attributes | folderBit, file.isLink, entry);

  entry.size = file.holdsEntries() ? 0 : file.size;
  entry.allocated = file.allocated;
  entry.modified = windows::timeFromTicks(file.modified);
  entry.device = options_.device;
  entry.inode = Reference::to(record, file.sequence).bits;
  if (file.isDamaged) entry.error = Error::Damaged;
  if (options_.view == View::Listings) return;

  entry.links = file.nameCount;
  // Nothing in an image can start a download.
  entry.flags &= ~kCloud;
}

bool dropRepeatedNames(Listing& listing) {
  const auto isRepeated = [&](uint32_t kept, uint32_t other) {
    Entry& entry = listing.entries[kept];
    if (listing.view(entry.name) != listing.view(listing.entries[other].name)) return false;
    entry.error = Error::Damaged;
    return true;
  };

  std::vector<uint32_t>& order = listing.order;
  order.erase(std::unique(order.begin(), order.end(), isRepeated), order.end());
  if (order.empty() || order.size() == listing.entries.size()) return false;

  std::vector<Entry> kept;
  for (const uint32_t position : order) kept.push_back(listing.entries[position]);
  listing.entries = std::move(kept);
  order.clear();
  return true;
}

}  // namespace dirscope::ntfs
