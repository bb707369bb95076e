// Buffers laid out by hand from getattrlistbulk(2) and getattrlist(2), with the manual's numbers.
#include "../src/macos/macos_record.h"

#include <random>
#include <string>
#include <vector>

#include "check.h"

using namespace dirscope;

namespace {

template <typename... Values>
std::string packed(Values... values) {
  std::string bytes;
  (bytes.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
  return bytes;
}

// `before` is what precedes the name's reference, and `after` the fixed fields that follow it.
std::string record(const std::string& before, const std::string& after, std::string name) {
  const std::string reference = packed(int32_t(8 + after.size()), uint32_t(name.size() + 1));
  name.resize((name.size() + 4) & ~size_t{3});
  const std::string body = before + reference + after + name;
  return packed(uint32_t(4 + body.size())) + body;
}

constexpr uint32_t kCommon = 0x8206060b;

std::string commonFields(uint32_t objectType, uint32_t flags) {
  return packed(7u, objectType, int64_t{1000}, int64_t{0}, int64_t{2000}, int64_t{250000000}, 0644u,
                flags, uint64_t{1} << 40);
}

const std::string kFile =
    record(packed(kCommon, 0u, 0u, 0x205u, 0u),
           commonFields(1, 0x8000) + packed(2u, uint64_t{4096}, uint64_t{5} << 32), "café");
const std::string kMountedFolder =
    record(packed(kCommon, 0u, 0x2cu, 0u, 0u),
           commonFields(2, 0x40000000) + packed(1u, uint64_t{0}, uint64_t{96}), "Volume");
const std::string kFailed = record(packed(0xa0000001u, 0u, 0u, 0u, 0u, 13u), "", "locked");

// On a heap block of the exact size, so that AddressSanitizer sees any read past its end.
bool parses(const std::string& bytes) {
  const std::vector<char> exact(bytes.begin(), bytes.end());
  std::string_view buffer(exact.data(), exact.size());
  macos::Record parsed;
  return macos::takeRecord(buffer, parsed);
}

}  // namespace

void testMacosRecords() {
  const std::string all = kFile + kMountedFolder + kFailed;
  std::string_view buffer = all;
  macos::Record parsed;
  const Entry& entry = parsed.entry;

  CHECK(macos::takeRecord(buffer, parsed) && parsed.isComplete && parsed.name == "café");
  CHECK(entry.type == Type::File && entry.mode == 0100644 && entry.flags == kHidden);
  CHECK(entry.size == uint64_t{5} << 32 && entry.allocated == 4096 && entry.links == 2);
  CHECK(entry.device == 7 && entry.inode == uint64_t{1} << 40);
  CHECK(entry.created == 1000000 && entry.modified == 2000250);

  CHECK(macos::takeRecord(buffer, parsed) && parsed.isComplete && parsed.name == "Volume");
  CHECK(entry.type == Type::Directory && entry.flags == (kMount | kCloud) && entry.size == 96);

  CHECK(macos::takeRecord(buffer, parsed) && !parsed.isComplete);
  CHECK(parsed.name == "locked" && parsed.errorNumber == 13 && buffer.empty());

  CHECK(!parses(record(packed(kCommon | 0x800, 0u, 0u, 0u, 0u), commonFields(1, 0), "unasked")));
  CHECK(!parses(record(packed(0x80000001u, 0u, 0u, 0u, 0u), "", "a/b")));
  for (size_t length = 0; length < kFile.size(); length++) CHECK(!parses(kFile.substr(0, length)));

  std::mt19937 random(1);
  int refused = 0;
  for (int round = 0; round < 50000; round++) {
    std::string damaged = round % 2 ? kFile : kMountedFolder;
    for (int hit = 0; hit < 3; hit++) damaged[random() % damaged.size()] = char(random());
    refused += !parses(damaged);
  }
  CHECK(refused > 0);

  // One file that changes between the two calls leaves bulk reads on. Many that differ do not.
  dirscope::Entry file;
  file.modified = 1;
  dirscope::Entry grown = file;
  grown.size++;

  dirscope::macos::BulkTrust trusted, broken;
  CHECK(!trusted.check(file, grown) && trusted.isUndecided());
  CHECK(trusted.check(file, file) && !trusted.isUndecided() && !trusted.isBroken());
  while (broken.isUndecided()) broken.check(file, grown);
  CHECK(broken.isBroken());
}
