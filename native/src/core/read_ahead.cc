#include "read_ahead.h"

namespace dirscope {
namespace {

// Reads made ahead are delivered with the requested one, so this is the most that it is delayed.
constexpr std::chrono::milliseconds kMaxDuration{10};

// A new request costs time for each byte of its path. This keeps that a small share at any depth.
constexpr std::chrono::microseconds kExtraPerPathByte{1};

// On most file systems a folder's size grows with its entries. A large one gets its own request.
constexpr uint64_t kMaxFolderBytes = 128 * 1024;

bool isSafeToEnter(const Entry& folder) {
  return (folder.flags & (kMount | kCloud | kMayBeExcluded)) == 0 && folder.error == Error::None &&
         folder.size <= kMaxFolderBytes;
}

}  // namespace

bool ReadAhead::hasTime() const {
  return std::chrono::steady_clock::now() - started_ <
         kMaxDuration + kExtraPerPathByte * static_cast<int64_t>(target_.path.size());
}

bool ReadAhead::next(const Batch& batch) {
  const auto readCount = static_cast<uint32_t>(batch.reads.size());
  const size_t firstEntry = batch.entries.size() - batch.reads.back().count;
  levels_.push_back({readCount - 1, 0, firstEntry, target_.path.size()});

  // Only the requested folder is described or watched.
  target_.withSelf = false;
  target_.watchKey = 0;
  target_.mayDownload = false;
  std::string& path = target_.path;

  for (; !levels_.empty(); levels_.pop_back()) {
    for (Level& level = levels_.back(); level.nextSlot < batch.reads[level.read].count;) {
      const uint32_t slot = level.nextSlot++;
      const Entry& entry = batch.entries[level.firstEntry + slot];
      if (entry.type != Type::Directory) break;
      if (!isSafeToEnter(entry)) continue;

      path.resize(level.pathLength);
      target_.sharedBytes = level.pathLength;
      if (!path.empty()) path.push_back('/');
      path.append(batch.names, entry.name.start, entry.name.length);
      origin_ = {slot, readCount - level.read};
      return true;
    }
  }
  return false;
}

}  // namespace dirscope
