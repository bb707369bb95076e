#include "ntfs_volume.h"

#include <algorithm>
#include <atomic>
#include <future>
#include <memory>
#include <set>
#include <system_error>

namespace dirscope::ntfs {
namespace {

constexpr size_t kMaxSectorBytes = 4096;
constexpr size_t kMaxClusterBytes = 2 << 20;
constexpr size_t kMaxAttributeListBytes = 4 << 20;

// JavaScript's numbers are exact up to here.
constexpr uint64_t kMaxVolumeBytes = uint64_t{1} << 53;

// Large enough for a disk to stream, and small enough to stay in a core's cache while it is parsed.
constexpr size_t kChunkBytes = 512 << 10;

class AlignedBuffer {
 public:
  explicit AlignedBuffer(size_t size) : memory_(new char[size + kMaxSectorBytes]) {}

  char* data() const {
    const auto address = reinterpret_cast<uintptr_t>(memory_.get());
    return memory_.get() + (kMaxSectorBytes - address % kMaxSectorBytes);
  }

 private:
  const std::unique_ptr<char[]> memory_;
};

void throwIfFailed(Error error) {
  if (error != Error::None) throw Failure{error};
}

bool isPowerOfTwoWithin(uint64_t number, uint64_t least, uint64_t most) {
  return number >= least && number <= most && (number & (number - 1)) == 0;
}

// The boot sector gives a size as a count of units, or if that is negative as a power of two.
uint64_t decodeCount(uint8_t code) { return code > 0xe0 ? uint64_t{1} << (0x100 - code) : code; }

uint64_t endOf(const std::vector<Run>& runs) {
  return runs.empty() ? 0 : runs.back().position + runs.back().count;
}

// The extension records that an attribute list names, in the list's order, once each.
std::vector<uint64_t> extensionsIn(Bytes list) {
  std::vector<uint64_t> numbers;
  std::set<uint64_t> seen{0};

  for (; list.size() > 0; list = list.from(list.at<uint16_t>(4))) {
    require(list.at<uint16_t>(4) > 0);
    const uint64_t number = Reference{list.at<uint64_t>(0x10)}.number();
    if (seen.insert(number).second) numbers.push_back(number);
  }
  return numbers;
}

}  // namespace

Volume::Volume(const ByteSource& source) : source_(source) {
  readBootSector();
  try {
    locateTable(tableCluster_);
  } catch (const Failure& first) {
    try {
      locateTable(mirrorCluster_);
    } catch (const Failure&) {
      throw first;
    }
  }
}

void Volume::readBootSector() {
  const AlignedBuffer buffer(kMaxSectorBytes);
  throwIfFailed(source_.read(0, buffer.data(), kMaxSectorBytes));
  const Bytes boot({buffer.data(), kMaxSectorBytes});
  if (!boot.from(3).startsWith("NTFS    ")) throw Failure{Error::Unsupported};

  const uint64_t sectorBytes = boot.at<uint16_t>(0xb);
  const uint64_t sectorsPerCluster = decodeCount(boot.at<uint8_t>(0xd));
  require(isPowerOfTwoWithin(sectorBytes, 256, kMaxSectorBytes));
  require(isPowerOfTwoWithin(sectorBytes * sectorsPerCluster, 256, kMaxClusterBytes));
  clusterBytes_ = sectorBytes * sectorsPerCluster;
  clusterCount_ = boot.at<uint64_t>(0x28) / sectorsPerCluster;
  require(clusterCount_ < kMaxVolumeBytes / clusterBytes_);

  const bool isInBytes = boot.at<int8_t>(0x40) < 0;
  recordBytes_ = decodeCount(boot.at<uint8_t>(0x40)) * (isInBytes ? 1 : clusterBytes_);
  require(isPowerOfTwoWithin(recordBytes_, 512, 4096));
  tableCluster_ = boot.at<uint64_t>(0x30);
  mirrorCluster_ = boot.at<uint64_t>(0x38);
}

// The table is a file itself, which record 0 describes. If it is very fragmented, its runs go on in
// extension records, each of which lies in a part that the runs before it have led to.
void Volume::locateTable(uint64_t firstCluster) {
  require(firstCluster < clusterCount_);
  tableRuns_.clear();
  std::vector<Run> bitmapRuns;
  std::vector<uint64_t> extensions;
  uint64_t tableBytes = 0;

  const auto addAttribute = [&](const Attribute& attribute) {
    const AttributeType type = attribute.type();
    if (type == AttributeType::Data && attribute.isUnnamed()) {
      attribute.appendRuns(clusterCount_, tableRuns_);
      if (attribute.isFirstPart()) tableBytes = attribute.initializedSize();
    } else if (type == AttributeType::Bitmap && !attribute.isResident()) {
      attribute.appendRuns(clusterCount_, bitmapRuns);
    } else if (type == AttributeType::AttributeList) {
      const std::string list = readValue(attribute, kMaxAttributeListBytes);
      extensions = extensionsIn(Bytes(list).slice(0, attribute.size()));
    }
  };
  const auto addRecord = [&](std::string bytes) {
    Record(bytes.data(), bytes.size()).forEachAttribute(addAttribute);
  };

  addRecord(readBytes({{0, firstCluster, clusterCount_ - firstCluster}}, 0, recordBytes_));
  // A copy, since a damaged extension may have a list of its own, which replaces this one.
  for (const uint64_t number : std::vector(extensions)) {
    addRecord(readBytes(tableRuns_, number * recordBytes_, recordBytes_));
  }

  checkTableRuns();
  require(tableBytes <= endOf(tableRuns_) * clusterBytes_ && tableBytes / recordBytes_ < INT32_MAX);
  recordCount_ = static_cast<uint32_t>(tableBytes / recordBytes_);

  try {
    usedRecords_ = readBytes(bitmapRuns, 0, (recordCount_ + 7) / 8);
  } catch (const Failure&) {
    // The bitmap only tells a damaged record from one that was never used.
    usedRecords_.clear();
  }
}

// Runs that do not overlap, and whose last cluster exists, cannot claim more than the source has.
void Volume::checkTableRuns() const {
  std::vector<Run> runs = tableRuns_;
  uint64_t end = 0;
  for (const Run& run : runs) {
    require(run.position == end && run.cluster != Run::kHole && run.count > 0);
    end += run.count;
  }

  std::sort(runs.begin(), runs.end(),
            [](const Run& left, const Run& right) { return left.cluster < right.cluster; });
  end = 0;
  for (const Run& run : runs) {
    require(run.cluster >= end);
    end = run.cluster + run.count;
  }

  require(end > 0);
  const AlignedBuffer buffer(clusterBytes_);
  const Error error = source_.read((end - 1) * clusterBytes_, buffer.data(), clusterBytes_);
  if (error != Error::InputOutput) throwIfFailed(error);
}

bool Volume::isFree(uint32_t number) const {
  return number / 8 < usedRecords_.size() && (usedRecords_[number / 8] >> number % 8 & 1) == 0;
}

size_t Volume::recordsPerChunk() const {
  return std::max(kChunkBytes, clusterBytes_) / recordBytes_;
}

size_t Volume::chunkCount() const {
  return (recordCount_ + recordsPerChunk() - 1) / recordsPerChunk();
}

void Volume::forEachRecord(unsigned threads, Progress& progress, const VisitRecord& visit) const {
  const size_t perChunk = recordsPerChunk();
  std::atomic<size_t> nextChunk{0};

  const auto work = [&] {
    try {
      const AlignedBuffer buffer(perChunk * recordBytes_);
      for (size_t chunk; (chunk = nextChunk++) < chunkCount();) {
        readChunk(chunk, buffer.data(), progress);

        const size_t first = chunk * perChunk;
        for (size_t at = 0; at < perChunk && first + at < recordCount_; at++) {
          visit(chunk, static_cast<uint32_t>(first + at), buffer.data() + at * recordBytes_);
        }
      }
    } catch (...) {
      nextChunk = chunkCount();  // Stops the other threads too.
      throw;
    }
  };

  // A future waits for its thread when it is destroyed, and passes on what that has thrown.
  std::vector<std::future<void>> others;
  try {
    while (others.size() + 1 < std::min<size_t>(threads, chunkCount())) {
      others.push_back(std::async(std::launch::async, work));
    }
  } catch (const std::system_error&) {
    // The threads that exist can do the work.
  }
  work();
  for (std::future<void>& other : others) other.get();
}

void Volume::readChunk(size_t chunk, char* buffer, Progress& progress) const {
  const uint64_t perChunk = recordsPerChunk() * recordBytes_ / clusterBytes_;
  const uint64_t first = chunk * perChunk;
  const uint64_t count = std::min(perChunk, endOf(tableRuns_) - first);

  const auto tryToRead = [&](uint64_t at, uint64_t length) {
    if (!progress.advance()) throw Failure{Error::Cancelled};
    try {
      readClusters(tableRuns_, first + at, length, buffer + at * clusterBytes_);
      return true;
    } catch (const Failure& failure) {
      if (failure.error != Error::InputOutput) throw;
      return false;
    }
  };

  // A bad sector costs only the records in its own cluster.
  if (tryToRead(0, count)) return;
  for (uint64_t at = 0; at < count; at++) {
    if (!tryToRead(at, 1)) std::memset(buffer + at * clusterBytes_, 0xff, clusterBytes_);
  }
}

std::string Volume::readValue(const Attribute& attribute, size_t maxBytes) const {
  if (attribute.isResident()) return std::string(attribute.value().text());

  std::vector<Run> runs;
  attribute.appendRuns(clusterCount_, runs);
  if (runs.empty()) return {};

  const uint64_t first = runs.front().position;
  uint64_t stored = 0;
  for (Run& run : runs) {
    run.position -= first;
    if (run.cluster != Run::kHole) stored += run.count;
  }

  // The values that are read have no holes, so a damaged one cannot claim memory with them.
  const uint64_t clusters = std::min<uint64_t>(stored, maxBytes / clusterBytes_ + 1);
  return readBytes(runs, 0, std::min<uint64_t>(clusters * clusterBytes_, maxBytes));
}

void Volume::readClusters(const std::vector<Run>& runs, uint64_t position, uint64_t count,
                          char* buffer) const {
  const auto endsBefore = [&](const Run& run) { return run.position + run.count <= position; };

  for (auto run = std::partition_point(runs.begin(), runs.end(), endsBefore); count > 0; ++run) {
    require(run != runs.end() && run->position <= position && !endsBefore(*run));
    const uint64_t skipped = position - run->position;
    const uint64_t taken = std::min(count, run->count - skipped);
    const size_t length = taken * clusterBytes_;

    if (run->cluster == Run::kHole) {
      std::memset(buffer, 0, length);
    } else {
      throwIfFailed(source_.read((run->cluster + skipped) * clusterBytes_, buffer, length));
    }
    buffer += length;
    position += taken;
    count -= taken;
  }
}

std::string Volume::readBytes(const std::vector<Run>& runs, uint64_t offset, size_t length) const {
  const size_t skipped = offset % clusterBytes_;
  const size_t count = (skipped + length + clusterBytes_ - 1) / clusterBytes_;

  const AlignedBuffer buffer(count * clusterBytes_);
  readClusters(runs, offset / clusterBytes_, count, buffer.data());
  return {buffer.data() + skipped, length};
}

}  // namespace dirscope::ntfs
