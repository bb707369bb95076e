#include "ntfs_orphans.h"

#include <algorithm>
#include <utility>

namespace dirscope::ntfs {
namespace {

constexpr uint32_t kNoParent = UINT32_MAX;

uint32_t numberOf(Reference reference) { return static_cast<uint32_t>(reference.number()); }

bool hasFolder(Files& files, const Name& name) {
  const File* parent = files.find(name.parent);
  return parent && parent->holdsEntries();
}

// Each folder's parent, by record. Of several names, the last that lies in a folder counts.
std::vector<uint32_t> findParents(Files& files) {
  std::vector<uint32_t> parents(files.byRecord.size(), kNoParent);
  for (const Names& names : files.names) {
    for (const Name& name : names.list) {
      const File* owner = files.find(name.owner);
      if (owner && owner->holdsEntries() && hasFolder(files, name)) {
        parents[numberOf(name.owner)] = numberOf(name.parent);
      }
    }
  }
  parents[kRootRecord] = kNoParent;
  return parents;
}

// Takes the parent from one folder of each circle.
void cutCircles(std::vector<uint32_t>& parents) {
  // For each folder, the record from which a climb first reached it.
  std::vector<uint32_t> reachedFrom(parents.size(), kNoParent);

  for (uint32_t start = 0; start < parents.size(); start++) {
    uint32_t folder = start;
    for (; parents[folder] != kNoParent && reachedFrom[folder] == kNoParent;
         folder = parents[folder]) {
      reachedFrom[folder] = start;
    }
    if (reachedFrom[folder] == start) parents[folder] = kNoParent;
  }
}

// Collects the names of the folder for orphans. Each has its record's number, to be unique.
class Orphans {
 public:
  explicit Orphans(Files& files)
      : files_(files), folder_(Reference::to(files.byRecord.size(), 0)) {}

  void add(uint32_t record, std::string_view oldName) {
    if (record == kRootRecord) return;

    File& file = files_.byRecord[record];
    const std::string number = "record " + std::to_string(record);
    file.nameCount = 1;
    names_.add(Reference::to(record, file.sequence), folder_,
               oldName.empty() ? number : number + " " + std::string(oldName));
  }

  // Adds the folder itself, unless it would be empty. Returns how many orphans it has.
  size_t finish() {
    const size_t count = names_.list.size();
    if (count == 0) return 0;

    File& folder = files_.byRecord.emplace_back();
    folder.isInUse = folder.isFolder = true;
    names_.add(folder_, Reference::to(kRootRecord, 0), unusedName());
    files_.names.push_back(std::move(names_));
    return count;
  }

 private:
  // Longer than any name in the root that starts alike.
  std::string unusedName() const {
    constexpr std::string_view kName = "$Orphans";
    std::string unused(kName);
    for (const Names& names : files_.names) {
      for (const Name& name : names.list) {
        const std::string_view text = names.textOf(name);
        if (name.parent.number() != kRootRecord || text.substr(0, kName.size()) != kName) continue;
        unused.resize(std::max(unused.size(), text.size() + 1), '_');
      }
    }
    return unused;
  }

  Files& files_;
  const Reference folder_;
  Names names_;
};

// Drops the names that lead nowhere, and a folder's further names.
void dropUnsoundNames(Files& files, std::vector<uint32_t> parents, Orphans& orphans) {
  const auto isSound = [&](const Name& name, const File& owner) {
    if (!hasFolder(files, name)) return false;
    if (!owner.holdsEntries()) return true;

    uint32_t& parent = parents[numberOf(name.owner)];
    return parent == numberOf(name.parent) && std::exchange(parent, kNoParent) != kNoParent;
  };

  for (Names& names : files.names) {
    const auto isDropped = [&](const Name& name) {
      File* owner = files.find(name.owner);
      if (owner && isSound(name, *owner)) return false;

      if (owner && --owner->nameCount == 0) orphans.add(numberOf(name.owner), names.textOf(name));
      return true;
    };
    std::vector<Name>& list = names.list;
    list.erase(std::remove_if(list.begin(), list.end(), isDropped), list.end());
  }
}

}  // namespace

size_t gatherOrphans(Files& files) {
  std::vector<uint32_t> parents = findParents(files);
  cutCircles(parents);

  Orphans orphans(files);
  dropUnsoundNames(files, std::move(parents), orphans);

  for (uint32_t record = 0; record < files.byRecord.size(); record++) {
    const File& file = files.byRecord[record];
    // NTFS reserves a few records, which are in use and hold nothing.
    const bool isReserved = !file.isDamaged && !file.isFolder && file.allocated == 0;
    if (file.isInUse && file.nameCount == 0 && !isReserved) orphans.add(record, "");
  }
  return orphans.finish();
}

}  // namespace dirscope::ntfs
