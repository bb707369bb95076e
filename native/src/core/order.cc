#include "order.h"

#include <algorithm>
#include <memory>
#include <utility>

namespace dirscope {
namespace {

// Appends bytes to a sort key, in a buffer that must already be large enough.
struct KeyWriter {
  char* end;
  void put(char byte) { *end++ = byte; }
};

// The worst case is a single digit, which takes three bytes in the key.
constexpr size_t kMaxKeyBytesPerByte = 3;

bool isDigit(char byte) { return byte >= '0' && byte <= '9'; }

// Writes a run of digits as '0', its length and its digits, so that byte order is numeric order.
size_t appendNumber(std::string_view name, size_t at, KeyWriter& key) {
  while (at < name.size() && name[at] == '0') at++;
  size_t end = at;
  while (end < name.size() && isDigit(name[end])) end++;

  key.put('0');
  key.put(static_cast<char>(std::min<size_t>(end - at, 255)));
  for (; at < end; at++) key.put(name[at]);
  return end;
}

void appendUtf8(uint32_t point, KeyWriter& key) {
  if (point < 0x80) return key.put(static_cast<char>(point));

  if (point < 0x800) {
    key.put(static_cast<char>(0xc0 | point >> 6));
  } else {
    key.put(static_cast<char>(0xe0 | point >> 12));
    key.put(static_cast<char>(0x80 | (point >> 6 & 0x3f)));
  }
  key.put(static_cast<char>(0x80 | (point & 0x3f)));
}

// Lower-cases a two- or three-byte character. Anything else is copied, a byte at a time.
size_t appendNonAscii(std::string_view name, size_t at, const CaseTable& lowerCase,
                      KeyWriter& key) {
  const auto lead = static_cast<uint8_t>(name[at]);
  const size_t length = (lead & 0xe0) == 0xc0 ? 2 : 3;
  bool valid = lead >= 0xc0 && lead < 0xf0 && at + length <= name.size();

  uint32_t point = lead & (length == 2 ? 0x1f : 0x0f);
  for (size_t next = 1; valid && next < length; next++) {
    const auto byte = static_cast<uint8_t>(name[at + next]);
    valid = (byte & 0xc0) == 0x80;
    point = point << 6 | (byte & 0x3f);
  }

  const bool overlong = point < (length == 2 ? 0x80u : 0x800u);
  if (!valid || overlong || point >= lowerCase.size()) {
    key.put(name[at]);
    return at + 1;
  }
  appendUtf8(lowerCase[point], key);
  return at + length;
}

KeyWriter appendKey(std::string_view name, const CaseTable& lowerCase, KeyWriter key) {
  for (size_t at = 0; at < name.size();) {
    const char byte = name[at];
    if (isDigit(byte)) {
      at = appendNumber(name, at, key);
    } else if (byte & 0x80) {
      at = appendNonAscii(name, at, lowerCase, key);
    } else {
      key.put(byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte + 32) : byte);
      at++;
    }
  }
  return key;
}

// The first bytes of a key as two numbers, which decide most comparisons.
using Prefix = std::pair<uint64_t, uint64_t>;

// It reads a whole prefix, also past the end of the key.
Prefix prefixOf(const char* key) {
  const auto numberAt = [key](size_t start) {
    uint64_t number = 0;
    for (size_t at = start; at < start + sizeof number; at++) {
      number = number << 8 | static_cast<uint8_t>(key[at]);
    }
    return number;
  };
  return {numberAt(0), numberAt(sizeof(uint64_t))};
}

struct SortItem {
  Prefix prefix;
  TextRange key;
  uint32_t index;
};

}  // namespace

void sortInTreeOrder(Listing& listing, const CaseTable& lowerCase) {
  const std::vector<Entry>& entries = listing.entries;
  if (entries.size() < 2) return;

  // `text` counts a NUL for each name, which leaves room for the key byte that puts folders first.
  const std::unique_ptr<char[]> keys(
      new char[listing.text.size() * kMaxKeyBytesPerByte + sizeof(Prefix)]);
  KeyWriter next{keys.get()};
  const auto keyAt = [&](TextRange key) {
    return std::string_view(keys.get() + key.start, key.length);
  };

  std::vector<SortItem> items;
  items.reserve(entries.size());
  for (const Entry& entry : entries) {
    const auto start = static_cast<uint32_t>(next.end - keys.get());
    next.put(entry.type == Type::Directory ? 0 : 1);
    next = appendKey(listing.view(entry.name), lowerCase, next);

    const TextRange key{start, static_cast<uint32_t>(next.end - keys.get()) - start};
    std::fill_n(next.end, sizeof(Prefix), '\0');
    items.push_back({prefixOf(keys.get() + start), key, static_cast<uint32_t>(items.size())});
  }

  std::sort(items.begin(), items.end(), [&](const SortItem& left, const SortItem& right) {
    if (left.prefix != right.prefix) return left.prefix < right.prefix;
    if (int order = keyAt(left.key).compare(keyAt(right.key))) return order < 0;
    return listing.view(entries[left.index].name) < listing.view(entries[right.index].name);
  });

  listing.order.resize(items.size());
  for (size_t at = 0; at < items.size(); at++) listing.order[at] = items[at].index;
}

}  // namespace dirscope
