#include "macos_record.h"

#include <cstring>
#include <iterator>

namespace dirscope::macos {
namespace {

struct ReturnedAttributes {
  uint32_t common, volume, folder, file, fork;
};

struct Reference {
  int32_t offset;  // From the reference itself.
  uint32_t length;
};

struct Time {
  int64_t seconds, nanoseconds;
};

struct ObjectType {
  Type type;
  uint32_t modeBits;
};

// By `enum vtype`: none, regular, folder, block device, character device, link, socket, FIFO.
constexpr ObjectType kObjectTypes[] = {
    {Type::Other, 0},       {Type::File, 0100000},  {Type::Directory, 0040000},
    {Type::Other, 0060000}, {Type::Other, 0020000}, {Type::Symlink, 0120000},
    {Type::Other, 0140000}, {Type::Other, 0010000},
};

constexpr uint32_t kMountPointOrTrigger = 0x3;

// Reads fields one after the other. They align to four bytes only, so each is copied out.
class FieldReader {
 public:
  explicit FieldReader(std::string_view bytes) : bytes_(bytes) {}

  // A field is present only if the kernel returned its attribute bit. An absent one reads as 0.
  template <typename Value>
  Value next(bool isPresent = true) {
    Value value{};
    if (!isPresent) return value;

    if (bytes_.size() - at_ < sizeof value) {
      isValid_ = false;
    } else {
      std::memcpy(&value, bytes_.data() + at_, sizeof value);
      at_ += sizeof value;
    }
    return value;
  }

  std::string_view nextName() {
    const size_t from = at_;
    const auto [offset, length] = next<Reference>();
    const size_t start = from + static_cast<size_t>(offset);
    if (offset < 0 || length < 2 || start > bytes_.size() || length > bytes_.size() - start) {
      isValid_ = false;
      return {};
    }

    const std::string_view name = bytes_.substr(start, length);
    isValid_ = isValid_ && name.find('\0') == length - 1 && name.find('/') == name.npos;
    return name.substr(0, length - 1);
  }

  double nextTime(bool isPresent) {
    const auto [seconds, nanoseconds] = next<Time>(isPresent);
    const bool isKnown = isPresent && nanoseconds >= 0 && nanoseconds < 1000000000;
    return isKnown ? toMilliseconds(seconds, nanoseconds) : kUnknownTime;
  }

  bool isValid() const { return isValid_; }

 private:
  std::string_view bytes_;
  size_t at_ = 0;
  bool isValid_ = true;
};

bool hasAll(uint32_t bits, uint32_t wanted) { return (bits & wanted) == wanted; }

}  // namespace

uint8_t flagsFrom(uint32_t systemFlags) {
  return (systemFlags & kHiddenFlag ? kHidden : 0) | (systemFlags & kDatalessFlag ? kCloud : 0);
}

bool BulkTrust::check(const Entry& parsed, const Entry& truth) {
  const bool agrees = truth.type == parsed.type && truth.inode == parsed.inode &&
                      truth.size == parsed.size && truth.allocated == parsed.allocated &&
                      truth.mode == parsed.mode && truth.modified == parsed.modified;
  if (agrees) hasAgreed_ = true;
  if (!agrees) differing_++;
  return agrees;
}

bool takeRecord(std::string_view& buffer, Record& record) {
  const auto length = FieldReader(buffer).next<uint32_t>();
  if (length < sizeof length + sizeof(ReturnedAttributes) || length > buffer.size()) return false;

  FieldReader fields(buffer.substr(sizeof length, length - sizeof length));
  buffer.remove_prefix(length);

  // An attribute that was not asked for would shift all that follow it.
  const auto [common, volume, folder, file, fork] = fields.next<ReturnedAttributes>();
  const bool isAsAsked = hasAll(kCommonWanted, common) && hasAll(kFolderWanted, folder) &&
                         hasAll(kFileWanted, file) && volume == 0 && fork == 0;
  if (!isAsAsked || !(common & kName)) return false;

  record = {};
  Entry& entry = record.entry;
  record.errorNumber = fields.next<int32_t>(common & kError);
  record.name = fields.nextName();
  entry.device = fields.next<uint32_t>(common & kDevice);
  const auto objectType = fields.next<uint32_t>(common & kObjectType);
  entry.created = fields.nextTime(common & kCreated);
  entry.modified = fields.nextTime(common & kModified);
  entry.mode = fields.next<uint32_t>(common & kAccessMask) & 07777;
  entry.flags = flagsFrom(fields.next<uint32_t>(common & kFlags));
  entry.inode = fields.next<uint64_t>(common & kFileId);

  const ObjectType& kind = kObjectTypes[objectType < std::size(kObjectTypes) ? objectType : 0];
  entry.type = kind.type;
  entry.mode |= kind.modeBits;

  if (fields.next<uint32_t>(folder & kMountStatus) & kMountPointOrTrigger) entry.flags |= kMount;
  entry.allocated = fields.next<uint64_t>(folder & kFolderAllocated);
  entry.size = fields.next<uint64_t>(folder & kFolderLength);

  entry.links = fields.next<uint32_t>(file & kLinkCount);
  entry.allocated += fields.next<uint64_t>(file & kFileAllocated);
  entry.size += fields.next<uint64_t>(file & kFileLength);

  record.isComplete = hasAll(common, kDevice | kObjectType | kModified | kAccessMask | kFileId) &&
                      (entry.type == Type::Directory || hasAll(file, kFileWanted));
  return fields.isValid();
}

}  // namespace dirscope::macos
