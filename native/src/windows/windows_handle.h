// Opening things on Windows, and asking where a handle really leads.
#pragma once

#define NOMINMAX 1
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <optional>
#include <string>
#include <string_view>

#include "../core/listing.h"

namespace dirscope::windows {

Error toError(DWORD code);
// Also knows the errors that only deleting and moving give.
Error toChangeError(DWORD code);

// An open file or folder, or the reason why there is none.
class Handle {
 public:
  // Takes a path with the long prefix. Other programs stay free to write, rename and delete.
  Handle(const std::wstring& path, DWORD access, bool followLastLink, DWORD moreFlags = 0);
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle();

  explicit operator bool() const { return handle_ != INVALID_HANDLE_VALUE; }
  HANDLE get() const { return handle_; }
  Error failure() const { return toError(failure_); }

  // With every link resolved. Takes the flags of GetFinalPathNameByHandle. Empty if unknown.
  std::wstring finalPath(DWORD flags) const;

  // Whether it lies at `path` below `root`, and so was reached through no link. Some drivers
  // cannot say.
  std::optional<bool> isAt(const Handle& root, const std::wstring& path) const;

  // For a link or a junction that was opened without following it. Empty if unknown.
  std::string linkTarget() const;

 private:
  HANDLE handle_;
  DWORD failure_;
};

// Compares names or paths as Windows does: without case.
bool isSameName(std::wstring_view left, std::wstring_view right);

std::wstring joined(std::wstring folder, const std::wstring& path);

}  // namespace dirscope::windows
