#include "windows_text.h"

#include <cstdint>
#include <cstring>

namespace dirscope::windows {
namespace {

bool startsWith(std::wstring_view text, std::wstring_view prefix) {
  return text.substr(0, prefix.size()) == prefix;
}

bool isPair(std::wstring_view text, size_t at) {
  return at + 1 < text.size() && (text[at] & 0xfc00) == 0xd800 && (text[at + 1] & 0xfc00) == 0xdc00;
}

std::wstring wideFromUtf16(std::string_view utf16) {
  std::wstring text(utf16.size() / 2, L'\0');
  for (size_t at = 0; at < text.size(); at++) {
    const auto byte = [&](size_t offset) { return static_cast<uint8_t>(utf16[at * 2 + offset]); };
    text[at] = static_cast<wchar_t>(byte(0) | byte(1) << 8);
  }
  return text;
}

// How REPARSE_DATA_BUFFER starts, for both links and junctions. Only driver headers declare it.
struct ReparseHeader {
  uint32_t tag;
  uint16_t dataLength, reserved;
  uint16_t targetOffset, targetLength, printOffset, printLength;
};

constexpr uint32_t kJunctionTag = 0xa0000003;
constexpr uint32_t kSymbolicLinkTag = 0xa000000c;

}  // namespace

std::string toBytes(std::wstring_view text) {
  constexpr uint32_t kLeads[] = {0x00, 0xc0, 0xe0, 0xf0};
  std::string bytes;
  bytes.reserve(text.size());

  for (size_t at = 0; at < text.size(); at++) {
    uint32_t point = text[at];
    if (isPair(text, at)) point = 0x10000 + ((point & 0x3ff) << 10 | (text[++at] & 0x3ff));

    int following = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);
    bytes.push_back(static_cast<char>(kLeads[following] | point >> 6 * following));
    while (following-- > 0)
      bytes.push_back(static_cast<char>(0x80 | (point >> 6 * following & 0x3f)));
  }
  return bytes;
}

void appendUtf16(std::string_view utf16, std::string& bytes) {
  // Nearly all names are ASCII, where each unit's low byte is all there is.
  const size_t start = bytes.size();
  const size_t count = utf16.size() / 2;
  bytes.resize(start + count);
  char* const added = bytes.data() + start;

  int beyondAscii = 0;
  for (size_t at = 0; at < count; at++) {
    added[at] = utf16[at * 2];
    beyondAscii |= (utf16[at * 2] & 0x80) | utf16[at * 2 + 1];
  }
  if (beyondAscii != 0) bytes.replace(start, count, toBytes(wideFromUtf16(utf16)));
}

std::wstring toWide(std::string_view bytes) {
  constexpr uint32_t kLeadBits[] = {0xff, 0x1f, 0x0f, 0x07};
  std::wstring text;
  text.reserve(bytes.size());

  for (size_t at = 0; at < bytes.size();) {
    const auto lead = static_cast<uint8_t>(bytes[at++]);
    int following = (lead >= 0xc0) + (lead >= 0xe0) + (lead >= 0xf0);
    uint32_t point = lead & kLeadBits[following];
    for (; following > 0 && at < bytes.size(); following--)
      point = point << 6 | (bytes[at++] & 0x3f);

    if (point >= 0x10000) {
      text.push_back(static_cast<wchar_t>(0xd800 | (point - 0x10000) >> 10));
      point = 0xdc00 | (point & 0x3ff);
    }
    text.push_back(static_cast<wchar_t>(point));
  }
  return text;
}

std::wstring withLongPrefix(std::wstring_view path) {
  if (startsWith(path, LR"(\\?\)") || startsWith(path, LR"(\\.\)")) return std::wstring(path);
  if (startsWith(path, LR"(\\)")) return std::wstring(LR"(\\?\UNC\)").append(path.substr(2));
  return std::wstring(LR"(\\?\)").append(path);
}

std::wstring withoutLongPrefix(std::wstring_view path) {
  if (!startsWith(path, LR"(\\?\)") && !startsWith(path, LR"(\??\)")) return std::wstring(path);

  const std::wstring_view rest = path.substr(4);
  if (startsWith(rest, LR"(UNC\)")) return std::wstring(LR"(\\)").append(rest.substr(4));

  // A volume without a drive letter has no shorter name.
  const bool hasDrive = rest.size() >= 2 && rest[1] == L':';
  return hasDrive ? std::wstring(rest) : withLongPrefix(rest);
}

std::string linkTargetIn(std::string_view reparseData) {
  ReparseHeader header;
  if (reparseData.size() < sizeof header) return {};
  std::memcpy(&header, reparseData.data(), sizeof header);
  if (header.tag != kSymbolicLinkTag && header.tag != kJunctionTag) return {};

  // A symbolic link has a word of flags before its texts.
  const size_t flagBytes = header.tag == kSymbolicLinkTag ? sizeof(uint32_t) : 0;
  const size_t start = sizeof header + flagBytes + header.targetOffset;
  if (start + header.targetLength > reparseData.size()) return {};
  return toBytes(withoutLongPrefix(wideFromUtf16(reparseData.substr(start, header.targetLength))));
}

}  // namespace dirscope::windows
