#include "windows_text.h"

#include <cstdint>

namespace dirscope::windows {
namespace {

bool startsWith(std::wstring_view text, std::wstring_view prefix) {
  return text.substr(0, prefix.size()) == prefix;
}

bool isPair(std::wstring_view text, size_t at) {
  return at + 1 < text.size() && (text[at] & 0xfc00) == 0xd800 && (text[at + 1] & 0xfc00) == 0xdc00;
}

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

}  // namespace dirscope::windows
