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

template <typename Element>
Napi::Value arrayOf(Napi::Env env, const std::string& bytes) {
  auto array = Napi::TypedArrayOf<Element>::New(env, bytes.size() / sizeof(Element));
  std::copy(bytes.begin(), bytes.end(), reinterpret_cast<char*>(array.Data()));
  return array;
}

Napi::Value valueOf(Napi::Env env, const Column& column) {
  if (column.width == 1) return arrayOf<uint8_t>(env, column.bytes);
  if (column.width == 2) return arrayOf<uint16_t>(env, column.bytes);
  if (column.width == 4) return arrayOf<uint32_t>(env, column.bytes);
  if (column.width == 8) return arrayOf<double>(env, column.bytes);
  return Napi::Number::New(env, static_cast<double>(column.constant));
}

Napi::Object packColumns(Napi::Env env, const Batch& batch, bool withCreated) {
  auto packed = Napi::Object::New(env);
  packed["names"] = arrayOf<uint8_t>(env, batch.names);
  packed["targets"] = arrayOf<uint8_t>(env, batch.targets);

  const auto add = [&](const std::vector<Column>& columns) {
    for (const Column& column : columns) packed[column.name] = valueOf(env, column);
  };
  if (batch.columns.empty()) {
    add(toColumns(batch.entries, withCreated));
  } else {
    add(batch.columns);
  }
  return packed;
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
