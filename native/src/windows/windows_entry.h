// Opening an entry below a root on Windows, and turning what the system says into an `Entry`.
#pragma once

#include "../core/platform.h"
#include "windows_handle.h"
#include "windows_record.h"

namespace dirscope::windows {

struct WindowsRoot : OpenRoot {
  explicit WindowsRoot(std::wstring path)
      : longPath(std::move(path)), handle(longPath, FILE_READ_ATTRIBUTES, true) {}

  const std::wstring longPath;
  const Handle handle;
  // The serial number of the root's volume, and how far its file ids can be trusted.
  DWORD volume = 0;
  FileIds ids = FileIds::Ignored;
};

uint64_t inodeFrom(const FILE_ID_128& id);

// How far the ids on the handle's volume can be trusted.
FileIds queryFileIds(const Handle& handle);

void setAttributes(DWORD attributes, DWORD reparseTag, Entry& entry);
void setSizes(LARGE_INTEGER size, LARGE_INTEGER allocated, Entry& entry);

template <typename Information>
Information query(const Handle& handle, FILE_INFO_BY_HANDLE_CLASS kind) {
  Information information{};
  GetFileInformationByHandleEx(handle.get(), kind, &information, sizeof information);
  return information;
}

// An entry below a root, opened and, unless links may be followed, proven to lie there.
struct Opened {
  Opened(const WindowsRoot& root, const std::string& path, DWORD access, bool followLast,
         const ReadOptions& options);

  // Fills in all but the name and a link's target.
  void describe(Entry& entry) const;

  const std::wstring longPath;
  const Handle handle;
  BY_HANDLE_FILE_INFORMATION information{};
  FileIds ids = FileIds::Ignored;
  Error error = Error::None;
};

}  // namespace dirscope::windows
