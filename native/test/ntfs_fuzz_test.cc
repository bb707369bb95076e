// Damages an NTFS image at random, and checks that whatever loads is still a tree. The sanitizers
// see any read out of bounds.
#include <algorithm>
#include <cstring>
#include <fstream>
#include <random>
#include <sstream>

#include "../src/core/order.h"
#include "../src/ntfs/ntfs_table.h"
#include "check.h"

namespace {

using namespace dirscope;

constexpr size_t kRecordBytes = 1024;

struct Memory : ByteSource {
  Error read(uint64_t offset, char* buffer, size_t length) const override {
    if (offset > bytes.size() || length > bytes.size() - offset) return Error::Unstable;
    std::memcpy(buffer, bytes.data() + offset, length);
    return Error::None;
  }

  std::string bytes;
};

// Where the boot sector, the records and the index blocks start.
std::vector<size_t> findStructures(const std::string& bytes) {
  std::vector<size_t> starts{0};
  for (size_t at = 0; at < bytes.size(); at += kRecordBytes) {
    if (bytes.compare(at, 4, "FILE") == 0 || bytes.compare(at, 4, "INDX") == 0)
      starts.push_back(at);
  }
  return starts;
}

// It would never end if folders held each other.
size_t countBelow(const ntfs::Table& table, ntfs::View view, const std::string& path) {
  Listing listing;
  const Error error = table.readFolder(path, {}, listing);
  if (error == Error::NotFound && view == ntfs::View::Listings) return 0;

  CHECK(error == Error::None);
  sortInTreeOrder(listing, {});
  ntfs::dropRepeatedNames(listing);

  size_t count = listing.entries.size();
  for (const Entry& entry : listing.entries) {
    const std::string name(listing.view(entry.name));
    CHECK(!name.empty() && name != "." && name != "..");
    CHECK(name.find('/') == std::string::npos && name.find('\0') == std::string::npos);
    if (entry.type == Type::Directory) count += countBelow(table, view, path + name + "/");
  }
  return count;
}

// 0 if the table is refused.
size_t countEntries(const Memory& image, ntfs::View view) {
  ntfs::Table table({view, 0, 2});
  Progress progress;
  return table.load(image, progress) == Error::None ? countBelow(table, view, "") : 0;
}

}  // namespace

void testNtfsFuzz(const char* imagePath, unsigned rounds) {
  Memory image;
  std::ostringstream contents;
  contents << std::ifstream(imagePath, std::ios::binary).rdbuf();
  image.bytes = contents.str();

  const std::vector<size_t> starts = findStructures(image.bytes);
  const size_t wholeCount = countEntries(image, ntfs::View::WholeVolume);
  CHECK(wholeCount > countEntries(image, ntfs::View::Listings));

  std::mt19937 random(1);
  unsigned changedResults = 0;
  for (unsigned round = 0; round < rounds; round++) {
    std::vector<std::pair<size_t, char>> undo;
    for (size_t changes = 1 + random() % 30; changes > 0; changes--) {
      // Lengths, offsets and references lie near the start, and edge values find the most.
      const size_t at = starts[random() % starts.size()] + random() % (64 << random() % 5);
      const uint64_t values[] = {0, 0x7f, 0x80, 0xff, random(), random() % 100};
      undo.emplace_back(at, image.bytes[at]);
      image.bytes[at] = static_cast<char>(values[random() % std::size(values)]);
    }

    const auto view = round % 4 == 0 ? ntfs::View::Listings : ntfs::View::WholeVolume;
    const size_t count = countEntries(image, view);
    changedResults += view == ntfs::View::WholeVolume && count != wholeCount;
    for (; !undo.empty(); undo.pop_back()) image.bytes[undo.back().first] = undo.back().second;
  }
  CHECK(changedResults > 0);
}
