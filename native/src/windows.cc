// Windows returns names, sizes, times and attributes together, a buffer at a time, through
// GetFileInformationByHandleEx: the documented face of NtQueryDirectoryFile.
#include <algorithm>
#include <cstddef>
#include <cstring>
#include <type_traits>

#include "folder_watcher.h"
#include "platform.h"
#include "windows_entry.h"
#include "windows_text.h"

namespace dirscope {
namespace {

using namespace windows;

// Older shares refuse anything larger.
constexpr size_t kMaxBufferBytes = 64 * 1024;

template <typename Record>
bool addRecords(const char* buffer, size_t size, uint32_t volume, Listing& listing) {
  constexpr size_t kFixed = offsetof(Record, FileName);

  for (size_t at = 0; at + kFixed <= size;) {
    Record record;
    std::memcpy(&record, buffer + at, kFixed);
    if (record.FileNameLength > size - at - kFixed) return false;

    const std::wstring_view name(reinterpret_cast<const wchar_t*>(buffer + at + kFixed),
                                 record.FileNameLength / sizeof(wchar_t));
    if (name != L"." && name != L"..") {
      Entry& entry = listing.add(toBytes(name));
      // For a reparse point, EaSize holds the tag.
      setAttributes(record.FileAttributes, record.EaSize, entry);
      setSizes(record.EndOfFile, record.AllocationSize, entry);
      entry.modified = timeFrom(record.LastWriteTime);
      entry.created = timeFrom(record.CreationTime);
      entry.device = volume;
      if constexpr (std::is_same_v<Record, FILE_ID_BOTH_DIR_INFO>) {
        entry.inode = inodeFrom(static_cast<uint64_t>(record.FileId.QuadPart));
      }
    }

    if (record.NextEntryOffset == 0) return true;
    at += record.NextEntryOffset;
  }
  return false;
}

// Returns a system error code.
template <typename Record>
DWORD listAs(FILE_INFO_BY_HANDLE_CLASS kind, const Handle& folder, uint32_t volume,
             size_t bufferSize, Progress& progress, Listing& listing) {
  const auto size = static_cast<DWORD>(std::min(bufferSize, kMaxBufferBytes));
  const std::unique_ptr<char[]> buffer(new char[size]);

  while (progress.advance()) {
    if (!GetFileInformationByHandleEx(folder.get(), kind, buffer.get(), size)) {
      // An empty drive has not even "." and "..".
      const DWORD code = GetLastError();
      return code == ERROR_NO_MORE_FILES || code == ERROR_FILE_NOT_FOUND ? ERROR_SUCCESS : code;
    }
    if (!addRecords<Record>(buffer.get(), size, volume, listing)) return ERROR_FILE_CORRUPT;
  }
  return ERROR_SUCCESS;
}

}  // namespace

const char* platform::name() { return "GetFileInformationByHandleEx"; }

Error platform::openRoot(const std::string& path, std::unique_ptr<OpenRoot>& root) {
  const WindowsRoot given(withLongPrefix(toWide(path)));
  if (!given.handle) return given.handle.failure();

  const auto basic = query<FILE_BASIC_INFO>(given.handle, FileBasicInfo);
  if (!(basic.FileAttributes & FILE_ATTRIBUTE_DIRECTORY)) return Error::NotAFolder;

  const std::wstring resolved = given.handle.finalPath(VOLUME_NAME_DOS);
  auto held = std::make_unique<WindowsRoot>(resolved.empty() ? given.longPath : resolved);
  if (!held->handle) return held->handle.failure();

  held->realPath = toBytes(withoutLongPrefix(held->longPath));
  root = std::move(held);
  return Error::None;
}

Error platform::readFolder(const OpenRoot& root, const std::string& path,
                           const ReadOptions& options, Progress& progress, Listing& listing) {
  const Opened folder(static_cast<const WindowsRoot&>(root), path,
                      FILE_LIST_DIRECTORY | FILE_READ_ATTRIBUTES, true, options);
  if (folder.error != Error::None) return folder.error;
  if (!(folder.information.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY)) return Error::NotAFolder;

  const uint32_t volume = folder.information.dwVolumeSerialNumber;
  DWORD code = listAs<FILE_ID_BOTH_DIR_INFO>(FileIdBothDirectoryInfo, folder.handle, volume,
                                             options.bufferSize, progress, listing);
  // Some file systems have no ids, and each says so in its own way.
  if (code != ERROR_SUCCESS && listing.entries.empty()) {
    code = listAs<FILE_FULL_DIR_INFO>(FileFullDirectoryInfo, folder.handle, volume,
                                      options.bufferSize, progress, listing);
  }
  if (code != ERROR_SUCCESS) return toError(code);

  for (Entry& entry : listing.entries) {
    if (!options.targets || entry.type != Type::Symlink || !progress.advance()) continue;
    const Handle link(joined(folder.longPath, toWide(listing.view(entry.name))), 0, false);
    if (link) entry.target = listing.store(link.linkTarget());
  }
  return Error::None;
}

Error platform::describe(const OpenRoot& root, const std::string& path, const ReadOptions& options,
                         Listing& listing) {
  const Opened opened(static_cast<const WindowsRoot&>(root), path, FILE_READ_ATTRIBUTES,
                      options.followLinks || path.empty(), options);
  if (opened.error != Error::None) return opened.error;

  Entry& entry = listing.add(path.substr(path.rfind('/') + 1));
  opened.describe(entry);
  if (options.targets && entry.type == Type::Symlink) {
    entry.target = listing.store(opened.handle.linkTarget());
  }
  return Error::None;
}

// Windows watches a whole tree at once: see windows_watcher.h.
std::shared_ptr<FolderWatcher> platform::createFolderWatcher(std::function<void()>) {
  return nullptr;
}

void platform::prepareThread(bool background) {
  // An empty card reader must give an error, not a dialog.
  SetThreadErrorMode(SEM_FAILCRITICALERRORS, nullptr);
  if (background) SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_BELOW_NORMAL);
}

size_t platform::descriptorLimit() { return size_t{1} << 24; }

void platform::pinLibrary() {
  static const wchar_t kInThisLibrary = 0;
  HMODULE library;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     &kInThisLibrary, &library);
}

}  // namespace dirscope
