#include "../src/windows/windows_text.h"

#include <random>

#include "check.h"

using namespace dirscope::windows;

void testWindowsText() {
  CHECK(toBytes(std::wstring{L'a', 0xe9, 0x65e5, 0xd83d, 0xde00}) == "aé日😀");
  CHECK(toBytes(std::wstring{0xd800}) == "\xed\xa0\x80");

  std::mt19937 random(1);
  for (int round = 0; round < 20000; round++) {
    std::wstring text;
    while (random() % 5)
      text.push_back(random() % 2 ? random() % 0x10000 : 0xd800 + random() % 0x800);
    CHECK(toWide(toBytes(text)) == text);
  }

  CHECK(withLongPrefix(LR"(C:\dots..)") == LR"(\\?\C:\dots..)");
  CHECK(withLongPrefix(LR"(\\server\share\a)") == LR"(\\?\UNC\server\share\a)");
  CHECK(withoutLongPrefix(LR"(\\?\UNC\server\share\a)") == LR"(\\server\share\a)");
  CHECK(withoutLongPrefix(LR"(\??\C:\junction)") == LR"(C:\junction)");
  CHECK(withoutLongPrefix(LR"(\??\Volume{1}\)") == LR"(\\?\Volume{1}\)");
}
