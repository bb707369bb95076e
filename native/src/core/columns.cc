#include "columns.h"

#include <algorithm>
#include <array>
#include <cstring>

namespace dirscope {
namespace {

// Calls `visit(name, get)` for each column of whole numbers.
template <typename Visit>
void forEachWholeColumn(Visit visit) {
  visit("nameEnds", [](const Entry& entry) -> uint64_t { return entry.name.end(); });
  visit("targetEnds", [](const Entry& entry) -> uint64_t { return entry.target.end(); });
  visit("types", [](const Entry& entry) { return static_cast<uint64_t>(entry.type); });
  visit("flags", [](const Entry& entry) -> uint64_t { return entry.flags; });
  visit("errors", [](const Entry& entry) { return static_cast<uint64_t>(entry.error); });
  visit("sizes", [](const Entry& entry) { return entry.size; });
  visit("allocated", [](const Entry& entry) { return entry.allocated; });
  visit("modes", [](const Entry& entry) -> uint64_t { return entry.mode; });
  visit("links", [](const Entry& entry) -> uint64_t { return entry.links; });
  visit("devices", [](const Entry& entry) -> uint64_t { return entry.device; });
  visit("inodesLow", [](const Entry& entry) -> uint64_t { return entry.inode & UINT32_MAX; });
  visit("inodesHigh", [](const Entry& entry) { return entry.inode >> 32; });
}
constexpr size_t kWholeColumnCount = 12;

// Visits a few hundred entries at a time, which stay in the cache while each column reads them.
template <typename Visit>
void forEachBlock(const std::vector<Entry>& entries, Visit visit) {
  constexpr size_t kBlockEntries = 256;
  for (size_t at = 0; at < entries.size(); at += kBlockEntries) {
    visit(entries.data() + at, entries.data() + std::min(at + kBlockEntries, entries.size()));
  }
}

template <typename Element, typename Row, typename Get>
void append(const Row* first, const Row* last, Get get, Column& column) {
  const size_t used = column.bytes.size();
  column.bytes.resize(used + (last - first) * sizeof(Element));

  for (char* next = column.bytes.data() + used; first != last; next += sizeof(Element)) {
    const auto value = static_cast<Element>(get(*first++));
    std::memcpy(next, &value, sizeof value);
  }
}

template <typename Element, typename Row, typename Get>
Column columnOf(const char* name, const std::vector<Row>& rows, Get get) {
  Column column{name, sizeof(Element), 0, {}};
  append<Element>(rows.data(), rows.data() + rows.size(), get, column);
  return column;
}

// The bits that are set in any value of a column, and in all of them.
struct Bits {
  uint64_t any = 0;
  uint64_t all = UINT64_MAX;
};

size_t widthFor(std::string_view name, Bits bits) {
  // Equal values share one array, so they must stay equal: TypeScript sets flags, and zeroes sizes.
  const bool isConstant = name == "devices" ? bits.any == bits.all : bits.any == 0;
  if (isConstant && name != "flags") return 0;
  return bits.any <= UINT8_MAX ? 1 : bits.any <= UINT16_MAX ? 2 : bits.any <= UINT32_MAX ? 4 : 8;
}

std::vector<Column> wholeColumns(const std::vector<Entry>& entries) {
  std::array<Bits, kWholeColumnCount> bits;
  forEachBlock(entries, [&](const Entry* first, const Entry* last) {
    size_t index = 0;
    forEachWholeColumn([&](const char*, auto get) {
      Bits seen = bits.at(index);
      for (const Entry* entry = first; entry != last; entry++) {
        seen.any |= get(*entry);
        seen.all &= get(*entry);
      }
      bits[index++] = seen;
    });
  });

  std::vector<Column> columns;
  forEachWholeColumn([&](const char* name, auto) {
    const Bits seen = bits[columns.size()];
    columns.push_back({name, widthFor(name, seen), seen.any, {}});
    columns.back().bytes.reserve(entries.size() * columns.back().width);
  });

  forEachBlock(entries, [&](const Entry* first, const Entry* last) {
    size_t index = 0;
    forEachWholeColumn([&](const char*, auto get) {
      Column& column = columns[index++];
      if (column.width == 1) append<uint8_t>(first, last, get, column);
      if (column.width == 2) append<uint16_t>(first, last, get, column);
      if (column.width == 4) append<uint32_t>(first, last, get, column);
      if (column.width == 8) append<double>(first, last, get, column);
    });
  });
  return columns;
}

// Files that were installed or copied together share their times. If at least half of the entries
// repeat one, this keeps each time once, and an index for each entry. It returns whether it has.
bool addSharedTimes(const std::vector<Entry>& entries, std::vector<Column>& columns) {
  const size_t maxTimes = std::min<size_t>(entries.size() / 2, UINT16_MAX);
  std::vector<double> times;
  std::vector<uint16_t> indexes;
  indexes.reserve(entries.size());

  // By a hash of the time. A collision only makes one come twice.
  constexpr int kHashBits = 12;
  std::array<uint16_t, 1 << kHashBits> recent{};

  for (const Entry& entry : entries) {
    uint64_t bits;
    std::memcpy(&bits, &entry.modified, sizeof bits);
    uint16_t& index = recent[bits * 0x9e3779b97f4a7c15 >> (64 - kHashBits)];

    if (times.empty() || std::memcmp(&times[index], &bits, sizeof bits) != 0) {
      if (times.size() == maxTimes) return false;
      index = static_cast<uint16_t>(times.size());
      times.push_back(entry.modified);
    }
    indexes.push_back(index);
  }

  const auto same = [](auto value) { return value; };
  columns.push_back(columnOf<double>("times", times, same));
  columns.push_back(times.size() <= UINT8_MAX ? columnOf<uint8_t>("timeIndexes", indexes, same)
                                              : columnOf<uint16_t>("timeIndexes", indexes, same));
  return true;
}

}  // namespace

std::vector<Column> toColumns(const std::vector<Entry>& entries, bool withCreated) {
  std::vector<Column> columns = wholeColumns(entries);
  const auto modified = [](const Entry& entry) { return entry.modified; };
  const auto created = [](const Entry& entry) { return entry.created; };

  if (!addSharedTimes(entries, columns))
    columns.push_back(columnOf<double>("times", entries, modified));
  if (withCreated) columns.push_back(columnOf<double>("created", entries, created));
  return columns;
}

}  // namespace dirscope
