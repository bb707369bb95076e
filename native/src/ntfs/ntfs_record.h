// The structures within one record of NTFS's master file table. Every read is bounds-checked, since
// an image is untrusted. A record is a header and a list of attributes: names, times, data and so
// on.
#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>
#include <vector>

#include "../core/listing.h"

namespace dirscope::ntfs {

// Thrown within the NTFS code, and never out of it.
struct Failure {
  Error error;
};

inline void require(bool isSound) {
  if (!isSound) throw Failure{Error::Damaged};
}

// A view of bytes from the disk. NTFS is little-endian, like every target of the addon.
class Bytes {
 public:
  Bytes() = default;
  explicit Bytes(std::string_view text) : text_(text) {}

  template <typename Number>
  Number at(size_t offset) const {
    Number number;
    std::memcpy(&number, slice(offset, sizeof number).text_.data(), sizeof number);
    return number;
  }

  Bytes slice(size_t offset, size_t length) const {
    require(offset <= size() && length <= size() - offset);
    return Bytes({text_.data() + offset, length});
  }

  Bytes from(size_t offset) const { return slice(offset, size() - offset); }
  bool startsWith(std::string_view start) const { return text_.substr(0, start.size()) == start; }
  size_t size() const { return text_.size(); }
  std::string_view text() const { return text_; }

 private:
  std::string_view text_;
};

// Points at a record. The sequence number goes up each time that the record is used again.
struct Reference {
  uint64_t bits = 0;

  static Reference to(uint64_t number, uint16_t sequence) {
    return {number | uint64_t{sequence} << 48};
  }
  uint64_t number() const { return bits & 0xffffffffffff; }
  uint16_t sequence() const { return static_cast<uint16_t>(bits >> 48); }
};

// Clusters that follow each other both in an attribute's value and on the disk.
struct Run {
  static constexpr uint64_t kHole = UINT64_MAX;

  uint64_t position;  // Of its first cluster within the value.
  uint64_t cluster;   // Where that lies on the disk, or `kHole`.
  uint64_t count;
};

enum class AttributeType : uint32_t {
  StandardInformation = 0x10,
  AttributeList = 0x20,
  FileName = 0x30,
  Data = 0x80,
  IndexRoot = 0x90,
  IndexAllocation = 0xa0,
  Bitmap = 0xb0,
  ReparsePoint = 0xc0,
  End = 0xffffffff,
};

// A resident attribute has its value within the record. Any other has runs, and may be split over
// several records.
class Attribute {
 public:
  explicit Attribute(Bytes bytes) : bytes_(bytes) {}

  AttributeType type() const { return bytes_.at<AttributeType>(0); }
  bool isResident() const { return bytes_.at<uint8_t>(8) == 0; }
  bool isUnnamed() const { return bytes_.at<uint8_t>(9) == 0; }
  bool hasName(std::u16string_view name) const;

  // Only the first part of a split attribute has its sizes.
  bool isFirstPart() const { return isResident() || bytes_.at<uint64_t>(0x10) == 0; }
  uint64_t size() const { return isResident() ? value().size() : bytes_.at<uint64_t>(0x30); }

  Bytes value() const;

  // These are for one that is not resident. The runs must lie within so many clusters.
  uint64_t initializedSize() const { return bytes_.at<uint64_t>(0x38); }
  void appendRuns(uint64_t volumeClusters, std::vector<Run>& runs) const;

 private:
  Bytes bytes_;
};

// The value of a FileName attribute. A folder's index has a copy of it for each entry.
struct FileName {
  explicit FileName(Bytes value)
      : parent{value.at<uint64_t>(0)},
        isFolder((value.at<uint32_t>(0x38) & 0x10000000) != 0),
        isShortAlias(value.at<uint8_t>(0x41) == 2),
        utf16(value.slice(0x42, value.at<uint8_t>(0x40) * size_t{2}).text()) {}

  Reference parent;
  bool isFolder;
  bool isShortAlias;  // An 8.3 name beside the real one.
  std::string_view utf16;
};

// A record or an index block ends each 512 bytes with a check value, which shows a torn write. This
// verifies those, and puts back the bytes that they stand in for.
void applyFixups(char* block, size_t size);

class Record {
 public:
  // Throws unless the bytes start like a record.
  Record(char* bytes, size_t size) : start_(bytes), bytes_({bytes, size}) {
    require(bytes_.startsWith("FILE"));
  }

  uint16_t sequence() const { return bytes_.at<uint16_t>(0x10); }
  bool isInUse() const { return (bytes_.at<uint16_t>(0x16) & 1) != 0; }
  bool isFolder() const { return (bytes_.at<uint16_t>(0x16) & 2) != 0; }

  // An extension record holds attributes that did not fit into a file's own, its base record.
  bool isExtension() const { return base().bits != 0; }
  Reference base() const { return {bytes_.at<uint64_t>(0x20)}; }

  // Call it only once, since it applies the fixups.
  template <typename Visit>
  void forEachAttribute(Visit visit) {
    applyFixups(start_, bytes_.size());
    Bytes rest = bytes_.slice(0, bytes_.at<uint32_t>(0x18)).from(bytes_.at<uint16_t>(0x14));

    while (rest.at<AttributeType>(0) != AttributeType::End) {
      const auto length = rest.at<uint32_t>(4);
      require(length >= 0x18);
      visit(Attribute(rest.slice(0, length)));
      rest = rest.from(length);
    }
  }

 private:
  char* start_;
  Bytes bytes_;
};

}  // namespace dirscope::ntfs
