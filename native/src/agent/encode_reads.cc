// Neighbours in a listing have much in common, so each entry tells only how it differs from the
// one before. That makes a link's own compression needless.
#include "encode_reads.h"

#include <algorithm>
#include <cmath>

namespace dirscope::agent {
namespace {

// The fields that follow an entry's name, size and inode. These mirror `Has` in decode-reads.ts.
enum Has : uint32_t {
  kKind = 1,
  kMode = 2,
  kLinks = 4,
  kAllocated = 8,
  kModified = 16,
  kTarget = 32,
  kCreated = 64,
  kDevice = 128,
  kInodeHigh = 256,
};

// Most files take their size, rounded up to this.
constexpr uint64_t kUsualBlockBytes = 4096;

// In the year 37,000. JavaScript could not hold the difference between two times beyond it.
constexpr double kLatestTime = 0x1p50;

// 0, -1, 1, -2… become 0, 1, 2, 3…, so that a small difference takes few bytes.
uint64_t zigzag(int64_t value) {
  return value < 0 ? static_cast<uint64_t>(-value) * 2 - 1 : static_cast<uint64_t>(value) * 2;
}

bool isSameTime(double left, double right) {
  return left == right || (std::isnan(left) && std::isnan(right));
}

class EntryEncoder {
 public:
  explicit EntryEncoder(Encoder& frame) : frame_(frame) {}

  void add(const Entry& entry, std::string_view name, std::string_view target) {
    const uint32_t has = differencesOf(entry) | (target.empty() ? 0u : uint32_t{kTarget});
    const auto shared = static_cast<size_t>(
        std::mismatch(name.begin(), name.end(), lastName_.begin(), lastName_.end()).first -
        name.begin());

    frame_.number(has);
    frame_.number(shared);
    frame_.text(name.substr(shared));
    frame_.number(entry.size);
    frame_.number(zigzag(lowHalfOf(entry) - lowHalfOf(last_)));

    if (has & kKind) {
      frame_.number(static_cast<uint8_t>(entry.type));
      frame_.number(entry.flags);
      frame_.number(static_cast<uint8_t>(entry.error));
    }
    if (has & kMode) frame_.number(entry.mode);
    if (has & kLinks) frame_.number(entry.links);
    if (has & kAllocated) frame_.number(entry.allocated);
    if (has & kModified) addTime(entry.modified);
    if (has & kTarget) frame_.text(target);
    if (has & kCreated) addTime(entry.created);
    if (has & kDevice) frame_.number(entry.device);
    if (has & kInodeHigh) frame_.number(entry.inode >> 32);

    last_ = entry;
    lastName_ = name;
  }

 private:
  static int64_t lowHalfOf(const Entry& entry) { return static_cast<uint32_t>(entry.inode); }

  uint32_t differencesOf(const Entry& entry) const {
    const uint64_t blocks = (entry.size + kUsualBlockBytes - 1) / kUsualBlockBytes;
    const bool isExactInJavaScript = entry.size >> 52 == 0;

    uint32_t has = 0;
    if (entry.type != last_.type || entry.flags != last_.flags || entry.error != last_.error) {
      has |= kKind;
    }
    if (entry.mode != last_.mode) has |= kMode;
    if (entry.links != last_.links) has |= kLinks;
    if (entry.allocated != blocks * kUsualBlockBytes || !isExactInJavaScript) has |= kAllocated;
    if (!isSameTime(entry.modified, last_.modified)) has |= kModified;
    if (!isSameTime(entry.created, last_.created)) has |= kCreated;
    if (entry.device != last_.device) has |= kDevice;
    if (entry.inode >> 32 != last_.inode >> 32) has |= kInodeHigh;
    return has;
  }

  // 0 for an unknown time. Otherwise one more than its difference from the last known time.
  void addTime(double time) {
    if (!(std::abs(time) < kLatestTime)) return frame_.number(0);

    const int64_t milliseconds = std::llround(time);
    frame_.number(zigzag(milliseconds - lastTime_) + 1);
    lastTime_ = milliseconds;
  }

  Encoder& frame_;
  Entry last_;
  std::string_view lastName_;
  int64_t lastTime_ = 0;
};

std::string_view slice(const std::string& texts, TextRange range) {
  return {texts.data() + range.start, range.length};
}

}  // namespace

std::string encodeReads(uint32_t readerId, const Batch& batch) {
  Encoder frame(ReplyKind::Reads, readerId);
  frame.number(batch.reads.size());
  for (const Batch::Read& read : batch.reads) {
    frame.number(read.origin.requestId);
    frame.number(read.origin.parent);
    frame.number(read.count);
    frame.number(static_cast<uint8_t>(read.error));
  }

  EntryEncoder entries(frame);
  for (const Entry& entry : batch.entries) {
    entries.add(entry, slice(batch.names, entry.name), slice(batch.targets, entry.target));
  }

  const auto hasSelf = [](const Batch::Read& read) { return read.self.has_value(); };
  const bool hasSelves = std::any_of(batch.reads.begin(), batch.reads.end(), hasSelf);
  frame.number(hasSelves);
  if (hasSelves) {
    EntryEncoder selves(frame);
    for (const Batch::Read& read : batch.reads) selves.add(read.self.value_or(Entry{}), {}, {});
  }
  return frame.finish();
}

}  // namespace dirscope::agent
