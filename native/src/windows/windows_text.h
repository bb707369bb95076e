// Windows counts names in UTF-16 and allows lone surrogates. WTF-8 carries those without loss.
#pragma once

#include <string>
#include <string_view>

namespace dirscope::windows {

std::string toBytes(std::wstring_view text);
std::wstring toWide(std::string_view bytes);

// As `toBytes`, for UTF-16 as it lies on a disk: little-endian, and at any address.
void appendUtf16(std::string_view utf16, std::string& bytes);

// Adds the prefix that lifts the length limit and keeps trailing dots and spaces. The path must
// be absolute and normal.
std::wstring withLongPrefix(std::wstring_view path);

// As a user would write it. This also takes off the kernel's prefix, which link targets carry.
std::wstring withoutLongPrefix(std::wstring_view path);

// Where a link or a junction leads, from the data of its reparse point. Empty for any other data.
std::string linkTargetIn(std::string_view reparseData);

}  // namespace dirscope::windows
