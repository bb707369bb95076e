#include "pack.h"

#include <algorithm>

namespace dirscope {
namespace {

template <typename Element, typename Row, typename Get>
Napi::Value column(Napi::Env env, const std::vector<Row>& rows, Get get) {
  auto array = Napi::TypedArrayOf<Element>::New(env, rows.size());
  Element* next = array.Data();
  for (const Row& row : rows) *next++ = static_cast<Element>(get(row));
  return array;
}

// The index keeps these arrays as they are, so each takes the narrowest type that holds it.
template <typename Get>
Napi::Value narrowColumn(Napi::Value zeros, const std::vector<Entry>& entries, Get get) {
  const Napi::Env env = zeros.Env();
  uint64_t bits = 0;
  for (const Entry& entry : entries) bits |= static_cast<uint64_t>(get(entry));

  if (bits == 0) return zeros;
  if (bits <= UINT8_MAX) return column<uint8_t>(env, entries, get);
  if (bits <= UINT16_MAX) return column<uint16_t>(env, entries, get);
  if (bits <= UINT32_MAX) return column<uint32_t>(env, entries, get);
  return column<double>(env, entries, get);
}

Napi::Value bytesOf(Napi::Env env, const std::string& text) {
  auto bytes = Napi::Uint8Array::New(env, text.size());
  std::copy(text.begin(), text.end(), reinterpret_cast<char*>(bytes.Data()));
  return bytes;
}

Napi::Object packColumns(Napi::Env env, const Batch& batch, bool withCreated) {
  // All-zero columns share one array. That is safe, since only `flags` is written to later.
  const auto zeros = Napi::Uint8Array::New(env, batch.entries.size());
  const auto bytes = [&](auto get) { return column<uint8_t>(env, batch.entries, get); };
  const auto times = [&](auto get) { return column<double>(env, batch.entries, get); };
  const auto wholes = [&](auto get) { return narrowColumn(zeros, batch.entries, get); };

  auto columns = Napi::Object::New(env);
  columns["names"] = bytesOf(env, batch.names);
  columns["nameEnds"] = wholes([](const Entry& entry) { return entry.name.end(); });
  columns["targets"] = bytesOf(env, batch.targets);
  columns["targetEnds"] = wholes([](const Entry& entry) { return entry.target.end(); });
  columns["types"] = bytes([](const Entry& entry) { return entry.type; });
  columns["flags"] = bytes([](const Entry& entry) { return entry.flags; });
  columns["errors"] = wholes([](const Entry& entry) { return entry.error; });
  columns["sizes"] = wholes([](const Entry& entry) { return entry.size; });
  columns["allocated"] = wholes([](const Entry& entry) { return entry.allocated; });
  columns["modes"] = wholes([](const Entry& entry) { return entry.mode; });
  columns["links"] = wholes([](const Entry& entry) { return entry.links; });
  columns["devices"] = wholes([](const Entry& entry) { return entry.device; });
  columns["inodesLow"] = wholes([](const Entry& entry) { return entry.inode & UINT32_MAX; });
  columns["inodesHigh"] = wholes([](const Entry& entry) { return entry.inode >> 32; });
  columns["modified"] = times([](const Entry& entry) { return entry.modified; });
  if (withCreated) columns["created"] = times([](const Entry& entry) { return entry.created; });
  return columns;
}

// One entry for each read, describing its folder. A read without a description gets `Type::Other`.
Batch selvesOf(const Batch& batch) {
  Batch selves;
  for (const Batch::Read& read : batch.reads) selves.entries.push_back(read.self.value_or(Entry{}));
  return selves;
}

}  // namespace

Napi::Object pack(Napi::Env env, const Batch& batch, bool withCreated) {
  using Read = Batch::Read;

  auto packed = Napi::Object::New(env);
  packed["requestIds"] =
      column<uint32_t>(env, batch.reads, [](const Read& read) { return read.origin.requestId; });
  packed["parents"] =
      column<uint32_t>(env, batch.reads, [](const Read& read) { return read.origin.parent; });
  packed["counts"] =
      column<uint32_t>(env, batch.reads, [](const Read& read) { return read.count; });
  packed["errors"] = column<uint8_t>(env, batch.reads, [](const Read& read) { return read.error; });
  packed["watched"] =
      column<uint8_t>(env, batch.reads, [](const Read& read) { return read.isWatched; });
  packed["columns"] = packColumns(env, batch, withCreated);

  const auto hasSelf = [](const Read& read) { return read.self.has_value(); };
  if (std::any_of(batch.reads.begin(), batch.reads.end(), hasSelf)) {
    packed["selves"] = packColumns(env, selvesOf(batch), withCreated);
  }
  return packed;
}

}  // namespace dirscope
