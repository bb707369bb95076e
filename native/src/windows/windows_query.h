// Fetching a folder's records from Windows, a buffer at a time.
#pragma once

#include "windows_handle.h"

namespace dirscope::windows {

// A layout of records, by its number for Win32 and for the native API below that.
struct RecordClass {
  FILE_INFO_BY_HANDLE_CLASS win32;
  int native;
};

constexpr RecordClass kWithoutIds{FileFullDirectoryInfo, 2};
constexpr RecordClass kWithIds{FileIdBothDirectoryInfo, 37};
constexpr RecordClass kWithWideIds{FileIdExtdDirectoryInfo, 60};

// Returns a system error code.
inline DWORD queryAll(const Handle& folder, RecordClass kind, char* buffer, DWORD size) {
  const bool isFilled = GetFileInformationByHandleEx(folder.get(), kind.win32, buffer, size);
  return isFilled ? ERROR_SUCCESS : GetLastError();
}

template <typename Function>
Function* findInNtdll(const char* name) {
  const FARPROC address = GetProcAddress(GetModuleHandleW(L"ntdll.dll"), name);
  return reinterpret_cast<Function*>(reinterpret_cast<void*>(address));
}

// As `queryAll`, but a cloud provider is not asked for the entries that it has yet to fetch. This
// is the call behind FIND_FIRST_EX_ON_DISK_ENTRIES_ONLY, whose own records lack allocations and
// ids. It came with Windows 10 1709.
inline DWORD queryOnDisk(const Handle& folder, RecordClass kind, char* buffer, DWORD size) {
  constexpr ULONG kReturnOnDiskEntriesOnly = 0x8;
  struct StatusBlock {
    void* status;
    ULONG_PTR information;
  };
  using Query =
      LONG WINAPI(HANDLE, HANDLE, void*, void*, StatusBlock*, void*, ULONG, int, ULONG, void*);
  static const auto query = findInNtdll<Query>("NtQueryDirectoryFileEx");
  static const auto toCode = findInNtdll<ULONG WINAPI(LONG)>("RtlNtStatusToDosError");
  if (!query || !toCode) return ERROR_NOT_SUPPORTED;

  StatusBlock block{};
  return toCode(query(folder.get(), nullptr, nullptr, nullptr, &block, buffer, size, kind.native,
                      kReturnOnDiskEntriesOnly, nullptr));
}

}  // namespace dirscope::windows
