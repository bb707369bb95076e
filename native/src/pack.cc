#include "pack.h"

#include <algorithm>
#include <cstring>

namespace dirscope {
namespace {

class Packer {
 public:
  Packer(Napi::Env env, const std::vector<Listing>& listings) : env_(env), listings_(listings) {
    for (const Listing& listing : listings) count_ += listing.entries.size();
  }

  template <typename Element, typename Get>
  Napi::Value column(Get get) const {
    auto array = Napi::TypedArrayOf<Element>::New(env_, count_);
    Element* next = array.Data();
    each([&](const Entry& entry) { *next++ = static_cast<Element>(get(entry)); });
    return array;
  }

  // The index keeps these arrays as they are, so each takes the narrowest type that holds it.
  template <typename Get>
  Napi::Value narrowColumn(Get get) const {
    uint64_t bits = 0;
    each([&](const Entry& entry) { bits |= get(entry); });
    return columnUpTo(bits, get);
  }

  // Sets the joined bytes of one text field, and where each entry's part ends.
  void setTexts(Napi::Object columns, const char* bytesKey, const char* endsKey,
                Text Entry::*field) const {
    size_t total = 0;
    each([&](const Entry& entry) { total += (entry.*field).length; });

    auto bytes = Napi::Uint8Array::New(env_, total);
    uint8_t* next = bytes.Data();
    for (const Listing& listing : listings_) {
      for (const Entry& entry : listing.entries) {
        const std::string_view text = listing.view(entry.*field);
        if (!text.empty()) std::memcpy(next, text.data(), text.size());
        next += text.size();
      }
    }

    size_t end = 0;
    const auto nextEnd = [&](const Entry& entry) { return end += (entry.*field).length; };
    columns[bytesKey] = bytes;
    columns[endsKey] = columnUpTo(total, nextEnd);
  }

 private:
  template <typename Visit>
  void each(Visit visit) const {
    for (const Listing& listing : listings_) {
      for (const Entry& entry : listing.entries) visit(entry);
    }
  }

  template <typename Get>
  Napi::Value columnUpTo(uint64_t largest, Get get) const {
    if (largest <= UINT8_MAX) return column<uint8_t>(get);
    if (largest <= UINT16_MAX) return column<uint16_t>(get);
    if (largest <= UINT32_MAX) return column<uint32_t>(get);
    return column<double>(get);
  }

  Napi::Env env_;
  const std::vector<Listing>& listings_;
  size_t count_ = 0;
};

Napi::Object packColumns(Napi::Env env, const std::vector<Listing>& listings, bool withCreated) {
  const Packer packer(env, listings);
  auto columns = Napi::Object::New(env);

  packer.setTexts(columns, "names", "nameEnds", &Entry::name);
  packer.setTexts(columns, "targets", "targetEnds", &Entry::target);
  columns["types"] = packer.column<uint8_t>([](const Entry& entry) { return entry.type; });
  columns["flags"] = packer.column<uint8_t>([](const Entry& entry) { return entry.flags; });
  columns["errors"] = packer.column<uint8_t>([](const Entry& entry) { return entry.error; });
  columns["sizes"] = packer.narrowColumn([](const Entry& entry) { return entry.size; });
  columns["allocated"] = packer.narrowColumn([](const Entry& entry) { return entry.allocated; });
  columns["modes"] = packer.narrowColumn([](const Entry& entry) { return entry.mode; });
  columns["links"] = packer.narrowColumn([](const Entry& entry) { return entry.links; });
  columns["devices"] = packer.narrowColumn([](const Entry& entry) { return entry.device; });
  columns["inodesLow"] =
      packer.narrowColumn([](const Entry& entry) { return entry.inode & UINT32_MAX; });
  columns["inodesHigh"] = packer.narrowColumn([](const Entry& entry) { return entry.inode >> 32; });
  columns["modified"] = packer.column<double>([](const Entry& entry) { return entry.modified; });
  if (withCreated) {
    columns["created"] = packer.column<double>([](const Entry& entry) { return entry.created; });
  }
  return columns;
}

}  // namespace

Napi::Object pack(Napi::Env env, const std::vector<Listing>& listings, bool withCreated) {
  auto tickets = Napi::Uint32Array::New(env, listings.size());
  auto counts = Napi::Uint32Array::New(env, listings.size());
  auto errors = Napi::Uint8Array::New(env, listings.size());
  for (size_t index = 0; index < listings.size(); index++) {
    tickets[index] = listings[index].ticket;
    counts[index] = static_cast<uint32_t>(listings[index].entries.size());
    errors[index] = static_cast<uint8_t>(listings[index].error);
  }

  auto packed = Napi::Object::New(env);
  packed["tickets"] = tickets;
  packed["counts"] = counts;
  packed["errors"] = errors;
  packed["columns"] = packColumns(env, listings, withCreated);
  return packed;
}

}  // namespace dirscope
