#include "ntfs_record.h"

namespace dirscope::ntfs {
namespace {

// Whatever the disk's sector size.
constexpr size_t kFixupStride = 512;

// No value has more clusters, and sums of such numbers cannot overflow.
constexpr uint64_t kMaxClusters = uint64_t{1} << 55;

// A signed number of up to 8 bytes, in two's complement.
uint64_t readSigned(Bytes bytes) {
  require(bytes.size() <= sizeof(uint64_t));
  const bool isNegative = bytes.size() > 0 && bytes.at<int8_t>(bytes.size() - 1) < 0;

  uint64_t number = isNegative ? UINT64_MAX : 0;
  std::memcpy(&number, bytes.text().data(), bytes.size());
  return number;
}

}  // namespace

bool Attribute::hasName(std::u16string_view name) const {
  if (bytes_.at<uint8_t>(9) != name.size()) return false;

  const Bytes stored = bytes_.slice(bytes_.at<uint16_t>(0xa), name.size() * 2);
  return std::memcmp(stored.text().data(), name.data(), stored.size()) == 0;
}

Bytes Attribute::value() const {
  require(isResident());
  return bytes_.slice(bytes_.at<uint16_t>(0x14), bytes_.at<uint32_t>(0x10));
}

// Each run is a byte with the widths of two numbers, then its length, and then its distance from
// the run before. A hole has no distance.
void Attribute::appendRuns(uint64_t volumeClusters, std::vector<Run>& runs) const {
  require(!isResident());
  auto position = bytes_.at<uint64_t>(0x10);
  uint64_t cluster = 0;

  for (Bytes rest = bytes_.from(bytes_.at<uint16_t>(0x20)); rest.size() > 0;) {
    const auto widths = rest.at<uint8_t>(0);
    if (widths == 0) break;

    const Bytes length = rest.slice(1, widths & 0xf);
    const Bytes distance = rest.slice(1 + length.size(), widths >> 4);
    rest = rest.from(1 + length.size() + distance.size());

    const uint64_t count = readSigned(length);
    cluster += readSigned(distance);
    const bool isHole = distance.size() == 0;
    require(position <= kMaxClusters && count <= kMaxClusters);
    require(isHole || (cluster <= volumeClusters && count <= volumeClusters - cluster));

    runs.push_back({position, isHole ? Run::kHole : cluster, count});
    position += count;
  }
}

void applyFixups(char* block, size_t size) {
  const Bytes bytes({block, size});
  const size_t strides = size / kFixupStride;
  require(bytes.at<uint16_t>(6) == strides + 1);

  // The array has the check value, and then the original bytes of each stride.
  const Bytes array =
      bytes.slice(0, kFixupStride - 2).slice(bytes.at<uint16_t>(4), 2 + strides * 2);
  for (size_t stride = 1; stride <= strides; stride++) {
    const size_t offset = stride * kFixupStride - 2;
    require(bytes.at<uint16_t>(offset) == array.at<uint16_t>(0));

    const auto original = array.at<uint16_t>(stride * 2);
    std::memcpy(block + offset, &original, sizeof original);
  }
}

}  // namespace dirscope::ntfs
