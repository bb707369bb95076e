#include "../src/windows/windows_changes.h"

#include <algorithm>
#include <cstring>
#include <cwctype>
#include <map>
#include <random>

#include "check.h"

using namespace dirscope::windows;

namespace {

using Paths = std::unordered_set<std::string>;

constexpr uint32_t kAdded = 1, kRemoved = 2, kRenamedFrom = 4, kRenamedTo = 5;

// As the system lays them out: each record starts on a multiple of four bytes.
std::string recordsOf(const std::vector<Change>& changes) {
  std::string buffer;
  for (const Change& change : changes) {
    const bool isLast = &change == &changes.back();
    const auto pathBytes = static_cast<uint32_t>(change.path.size() * 2);
    const uint32_t padding = isLast ? 0 : pathBytes % 4;
    const uint32_t header[] = {isLast ? 0 : 12 + pathBytes + padding, change.action, pathBytes};

    buffer.append(reinterpret_cast<const char*>(header), sizeof header);
    for (const wchar_t unit : change.path) {
      buffer += {static_cast<char>(unit & 0xff), static_cast<char>(unit >> 8)};
    }
    buffer.append(padding, '\0');
  }
  return buffer;
}

bool isSameName(std::wstring_view left, std::wstring_view right) {
  return std::equal(left.begin(), left.end(), right.begin(), right.end(),
                    [](wchar_t one, wchar_t other) { return towupper(one) == towupper(other); });
}

int lookUps = 0;

std::optional<std::wstring> toLongPath(const std::wstring& path) {
  static const std::map<std::wstring, std::wstring> kLongPaths = {
      {LR"(Users\ANNALE~1\a)", LR"(Users\Anna Lee\a)"},
      {LR"(Users\ANNALE~2\a)", LR"(Users\Anna Lenz\a)"},
      {LR"(Users\Anna Lee\LONGNA~1\b)", LR"(Users\Anna Lee\long name\b)"},
  };
  lookUps++;
  const auto found = kLongPaths.find(path);
  return found == kLongPaths.end() ? std::nullopt : std::optional(found->second);
}

// The copy has no spare bytes, so that a sanitizer sees any read past its end.
ChangedFolders filter(const std::string& records, std::wstring_view root = LR"(Users\Anna Lee\)") {
  const std::vector<char> exact(records.begin(), records.end());
  return ChangeFilter(root, {isSameName, toLongPath}).foldersIn({exact.data(), exact.size()});
}

Paths foldersFor(const std::wstring& path, uint32_t action = kAdded) {
  const ChangedFolders changed = filter(recordsOf({{action, path}}));
  CHECK(!changed.hasOverflowed);
  return changed.paths;
}

void testPathsBelowRoot() {
  CHECK(foldersFor(LR"(Users\Anna Lee\file)") == Paths{""});
  CHECK(foldersFor(LR"(Users\Anna Lee\a\b\file)", kModifiedAction) == Paths{"a/b"});
  CHECK(foldersFor(LR"(USERS\anna lee\Mixed\file:stream)") == Paths{"Mixed"});
  CHECK(foldersFor(LR"(Users\Anna Lee 2\a\file)").empty());
  CHECK(foldersFor(LR"(Windows\Anna Lee\file)").empty());

  const std::wstring loneSurrogate{0xd800};
  CHECK(foldersFor(LR"(Users\Anna Lee\)" + loneSurrogate + LR"(\file)") == Paths{"\xed\xa0\x80"});

  const auto records =
      recordsOf({{kAdded, L"top"}, {kRenamedFrom, LR"(a\b\c)"}, {kRenamedTo, LR"(a\b\de)"}});
  CHECK(filter(records, L"").paths == (Paths{"", "a/b"}));
}

void testRootAndAbove() {
  for (const uint32_t action : {kAdded, kRemoved, kRenamedFrom, kRenamedTo}) {
    CHECK(foldersFor(L"users", action) == Paths{""});
    CHECK(foldersFor(LR"(Users\Anna Lee)", action) == Paths{""});
    CHECK(foldersFor(LR"(Users\ANNALE~1)", action) == Paths{""});
    CHECK(foldersFor(LR"(Users\Bob)", action).empty());
  }
  CHECK(foldersFor(LR"(Users\Anna Lee)", kModifiedAction) == Paths{""});
  CHECK(foldersFor(L"Users", kModifiedAction).empty());
}

void testShortNames() {
  CHECK(foldersFor(LR"(Users\ANNALE~1\a\file)") == Paths{"a"});
  CHECK(foldersFor(LR"(Users\ANNALE~2\a\file)").empty());
  CHECK(foldersFor(LR"(Users\Anna Lee\LONGNA~1\b\file)") == Paths{"long name/b"});
  CHECK(foldersFor(LR"(Users\Anna Lee\a\GONE~1\file)") == Paths{"a/GONE~1"});

  lookUps = 0;
  filter(recordsOf({{kAdded, LR"(Users\ANNALE~1\a\one)"},
                    {kAdded, LR"(Windows\SYSTEM~1\a\file)"},
                    {kAdded, LR"(Users\Anna Lee\a\FILE~1.TXT)"},
                    {kAdded, LR"(Users\ANNALE~1\a\two)"}}));
  CHECK(lookUps == 1);
}

void testBound() {
  ChangedFolders changed;
  for (int round = 0; round < 100000; round++) changed.add("the same");
  CHECK(changed.paths.size() == 1 && !changed.hasOverflowed);

  for (int number = 0; number < 5000; number++) {
    changed.add(std::string(1000, 'x') + std::to_string(number));
  }
  CHECK(changed.hasOverflowed);
  CHECK(changed.paths.size() > 3000 && changed.paths.size() * 1000 < ChangedFolders::kMaxBytes);
}

void testMalformedRecords() {
  const std::string whole = recordsOf({{kAdded, LR"(a\one)"}, {kAdded, LR"(b\three)"}});
  for (size_t size = 0; size < whole.size(); size++) {
    CHECK(filter(whole.substr(0, size), L"").hasOverflowed);
  }

  // The first record's offset to the next one is at 0, and the length of its path at 8.
  const std::pair<size_t, uint32_t> kBadFields[] = {{0, 4}, {0, 16}, {0, 0xfffffffc},
                                                    {8, 3}, {8, 14}, {8, 0xfffffffe}};
  for (const auto& [at, value] : kBadFields) {
    std::string damaged = whole;
    std::memcpy(damaged.data() + at, &value, sizeof value);
    CHECK(filter(damaged, L"").hasOverflowed);
  }

  std::mt19937 random(1);
  for (int round = 0; round < 20000; round++) {
    std::string damaged = whole;
    for (int count = 0; count < 3; count++) damaged[random() % damaged.size()] = random() % 128;
    CHECK(filter(damaged, round % 2 ? L"a" : L"").paths.size() <= whole.size() / 12);
  }
}

}  // namespace

void testWindowsChanges() {
  testPathsBelowRoot();
  testRootAndAbove();
  testShortNames();
  testBound();
  testMalformedRecords();
}
