#include "windows_entry.h"

#include <algorithm>
#include <cstring>

#include "windows_text.h"

namespace dirscope::windows {
namespace {

bool isLink(DWORD attributes, DWORD reparseTag) {
  return (attributes & FILE_ATTRIBUTE_REPARSE_POINT) && isLinkTag(reparseTag);
}

std::wstring relativePath(const std::string& path) {
  std::wstring wide = toWide(path);
  std::replace(wide.begin(), wide.end(), L'/', L'\\');
  return wide;
}

// Asks the handle where it is. Failing that, looks at each name that was followed.
bool cameStraight(const WindowsRoot& root, const Handle& handle, const std::wstring& path,
                  bool followLast) {
  if (const auto isThere = handle.isAt(root.handle, path)) return *isThere;

  for (size_t end = 1; end <= path.size(); end++) {
    if (end < path.size() ? path[end] != L'\\' : !followLast) continue;

    const Handle step(joined(root.longPath, path.substr(0, end)), FILE_READ_ATTRIBUTES, false);
    const auto tagged = query<FILE_ATTRIBUTE_TAG_INFO>(step, FileAttributeTagInfo);
    if (!step || isLink(tagged.FileAttributes, tagged.ReparseTag)) return false;
  }
  return true;
}

}  // namespace

void setAttributes(DWORD attributes, DWORD reparseTag, Entry& entry) {
  applyAttributes(attributes, isLink(attributes, reparseTag), entry);
}

// A listing gives no size for a folder's own index, so no other read may either.
void setSizes(LARGE_INTEGER size, LARGE_INTEGER allocated, Entry& entry) {
  if (entry.type == Type::Directory) return;
  entry.size = static_cast<uint64_t>(size.QuadPart);
  entry.allocated = static_cast<uint64_t>(allocated.QuadPart);
}

uint64_t inodeFrom(const FILE_ID_128& id) {
  uint64_t halves[2];
  static_assert(sizeof halves == sizeof id);
  std::memcpy(halves, &id, sizeof halves);
  return inodeFromWide(halves[0], halves[1]);
}

FileIds queryFileIds(const Handle& handle) {
  DWORD flags = 0;
  wchar_t fileSystem[MAX_PATH + 1] = {};
  const bool isKnown = GetVolumeInformationByHandleW(handle.get(), nullptr, 0, nullptr, nullptr,
                                                     &flags, fileSystem, MAX_PATH);
  return isKnown ? fileIdsOf(flags, fileSystem) : FileIds::Ignored;
}

Opened::Opened(const WindowsRoot& root, const std::string& path, DWORD access, bool followLast,
               const ReadOptions& options)
    : longPath(joined(root.longPath, relativePath(path))), handle(longPath, access, followLast) {
  if (!handle) {
    error = handle.failure();
  } else if (!options.followLinks && !cameStraight(root, handle, relativePath(path), followLast)) {
    error = Error::Loop;
  } else if (!GetFileInformationByHandle(handle.get(), &information)) {
    error = toError(GetLastError());
  } else {
    // Only a followed link leads to another volume.
    ids = information.dwVolumeSerialNumber == root.volume ? root.ids : queryFileIds(handle);
  }
}

void Opened::describe(Entry& entry) const {
  const auto basic = query<FILE_BASIC_INFO>(handle, FileBasicInfo);
  const auto standard = query<FILE_STANDARD_INFO>(handle, FileStandardInfo);
  const auto tagged = query<FILE_ATTRIBUTE_TAG_INFO>(handle, FileAttributeTagInfo);

  // Outside a listing, the bit of kRecallOnOpen means "has extended attributes".
  setAttributes(information.dwFileAttributes & ~kRecallOnOpen, tagged.ReparseTag, entry);
  setSizes(standard.EndOfFile, standard.AllocationSize, entry);
  entry.modified = timeFromTicks(basic.LastWriteTime.QuadPart);
  entry.created = timeFromTicks(basic.CreationTime.QuadPart);
  entry.device = information.dwVolumeSerialNumber;
  entry.links = information.nNumberOfLinks;

  const uint64_t id = uint64_t{information.nFileIndexHigh} << 32 | information.nFileIndexLow;
  entry.inode = ids == FileIds::Wide ? inodeFrom(query<FILE_ID_INFO>(handle, FileIdInfo).FileId)
                                     : inodeFrom(id, ids);
}

}  // namespace dirscope::windows
