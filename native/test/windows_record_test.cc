#include "../src/windows/windows_record.h"

#include <unordered_set>

#include "check.h"

using namespace dirscope;
using namespace dirscope::windows;

namespace {

Entry fileWith(uint64_t size, uint64_t allocated, uint32_t attributes = 0, uint64_t inode = 0) {
  Entry entry;
  entry.type = Type::File;
  entry.size = size;
  entry.allocated = allocated;
  entry.mode = attributes;
  entry.inode = inode;
  return entry;
}

void testIds() {
  CHECK(fileIdsOf(kSupportsHardLinks, L"NTFS") == FileIds::Unique);
  CHECK(fileIdsOf(kSupportsHardLinks, L"ReFS") == FileIds::Wide);
  CHECK(fileIdsOf(0, L"NTFS") == FileIds::Presumed);
  CHECK(fileIdsOf(0, L"ReFS") == FileIds::Ignored);
  CHECK(fileIdsOf(0, L"exFAT") == FileIds::Ignored);

  CHECK(inodeFrom(7, FileIds::Unique) == 7);
  CHECK(inodeFrom(7, FileIds::Ignored) == 0);
  CHECK(inodeFrom(UINT64_MAX, FileIds::Unique) == 0);
  CHECK(inodeFromWide(0, 0) == 0);
  CHECK(inodeFromWide(UINT64_MAX, UINT64_MAX) == 0);

  std::unordered_set<uint64_t> inodes;
  for (uint64_t folder = 0x600; folder < 0x700; folder++) {
    for (uint64_t file = 0; file < 0x100; file++) {
      CHECK(inodes.insert(inodeFromWide(file, folder)).second);
    }
  }
}

void testClashingIds() {
  Listing listing;
  listing.entries = {fileWith(5, 8, 0, 1), fileWith(5, 8, 0, 1), fileWith(6, 8), fileWith(7, 8)};
  separateIfIdsClash(listing);
  for (const Entry& entry : listing.entries) CHECK(entry.links == 0);

  listing.entries.push_back(fileWith(9, 16, 0, 1));
  separateIfIdsClash(listing);
  for (const Entry& entry : listing.entries) CHECK(entry.links == 1);
}

void testSizesAndCloud() {
  CHECK(needsCompressedSize(fileWith(9000, 0), false));
  CHECK(!needsCompressedSize(fileWith(9000, 0), true));
  CHECK(!needsCompressedSize(fileWith(9000, 4096), false));
  CHECK(!needsCompressedSize(fileWith(0, 0), false));
  for (const uint32_t attribute : {kOffline, kRecallOnOpen, kRecallOnDataAccess}) {
    CHECK(!needsCompressedSize(fileWith(9000, 0, attribute), false));
  }

  CHECK(listsOnlyWhatIsOnDisk(0x10 | kRecallOnDataAccess, false));
  CHECK(!listsOnlyWhatIsOnDisk(0x10 | kRecallOnDataAccess, true));
  CHECK(!listsOnlyWhatIsOnDisk(0x10, false));
}

void testWsl() {
  CHECK(wslFlagsOf(LR"(\\?\UNC\wsl$\Ubuntu\proc)") == (kMount | kPseudo));
  CHECK(wslFlagsOf(LR"(\\?\UNC\WSL.localhost\Debian\sys\fs)") == kPseudo);
  CHECK(wslFlagsOf(LR"(\\?\UNC\wsl$\Ubuntu\dev)") == kMount);
  CHECK(wslFlagsOf(LR"(\\?\UNC\wsl$\Ubuntu\mnt\c)") == kMount);

  for (const auto* path :
       {LR"(\\?\UNC\wsl$\Ubuntu\mnt\c\Users)", LR"(\\?\UNC\wsl$\Ubuntu\mnt\data)",
        LR"(\\?\UNC\wsl$\Ubuntu\home\proc)", LR"(\\?\UNC\wsl$\proc)", LR"(\\?\UNC\wsl$)",
        LR"(\\?\UNC\server\share\proc)", LR"(\\?\C:\proc)"}) {
    CHECK(wslFlagsOf(path) == 0);
  }
}

}  // namespace

void testWindowsRecords() {
  CHECK(withoutClosingNul({L"name\0", 5}) == L"name");
  CHECK(withoutClosingNul({L"..\0", 3}) == L"..");
  CHECK(withoutClosingNul(L"name") == L"name");

  testIds();
  testClashingIds();
  testSizesAndCloud();
  testWsl();
}
