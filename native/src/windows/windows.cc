// Windows returns names, sizes, times and attributes together, a buffer at a time, through
// GetFileInformationByHandleEx: the documented face of NtQueryDirectoryFile.
#include <algorithm>
#include <cstddef>
#include <cstring>
#include <type_traits>

#include "../core/folder_watcher.h"
#include "../core/platform.h"
#include "windows_entry.h"
#include "windows_query.h"
#include "windows_text.h"

namespace dirscope {
namespace {

using namespace windows;

// Older shares refuse anything larger.
constexpr size_t kMaxBufferBytes = 64 * 1024;

template <typename Record>
void fillEntry(const Record& record, const Opened& folder, Entry& entry) {
  if constexpr (std::is_same_v<Record, FILE_ID_EXTD_DIR_INFO>) {
    setAttributes(record.FileAttributes, record.ReparsePointTag, entry);
    entry.inode = inodeFrom(record.FileId);
  } else {
    // For a reparse point, EaSize holds the tag.
    setAttributes(record.FileAttributes, record.EaSize, entry);
  }
  if constexpr (std::is_same_v<Record, FILE_ID_BOTH_DIR_INFO>) {
    entry.inode = inodeFrom(static_cast<uint64_t>(record.FileId.QuadPart), folder.ids);
  }

  setSizes(record.EndOfFile, record.AllocationSize, entry);
  entry.modified = timeFromTicks(record.LastWriteTime.QuadPart);
  entry.created = timeFromTicks(record.CreationTime.QuadPart);
  entry.device = folder.information.dwVolumeSerialNumber;
}

template <typename Record>
bool addRecords(const char* buffer, size_t size, const Opened& folder, Listing& listing) {
  constexpr size_t kFixed = offsetof(Record, FileName);

  for (size_t at = 0; at + kFixed <= size;) {
    Record record;
    std::memcpy(&record, buffer + at, kFixed);
    if (record.FileNameLength > size - at - kFixed) return false;

    const std::wstring_view name =
        withoutClosingNul({reinterpret_cast<const wchar_t*>(buffer + at + kFixed),
                           record.FileNameLength / sizeof(wchar_t)});
    if (!name.empty() && name != L"." && name != L"..") {
      fillEntry(record, folder, listing.add(toBytes(name)));
    }

    if (record.NextEntryOffset == 0) return true;
    at += record.NextEntryOffset;
  }
  return false;
}

// Returns a system error code.
template <typename Record>
DWORD listAs(RecordClass kind, const Opened& folder, bool isOnDiskOnly, size_t bufferSize,
             Progress& progress, Listing& listing) {
  const auto size = static_cast<DWORD>(std::min(bufferSize, kMaxBufferBytes));
  const std::unique_ptr<char[]> buffer(new char[size]);
  const auto fill = isOnDiskOnly ? queryOnDisk : queryAll;

  while (progress.advance()) {
    if (const DWORD code = fill(folder.handle, kind, buffer.get(), size)) {
      // An empty drive has not even "." and "..".
      return code == ERROR_NO_MORE_FILES || code == ERROR_FILE_NOT_FOUND ? ERROR_SUCCESS : code;
    }
    if (!addRecords<Record>(buffer.get(), size, folder, listing)) return ERROR_FILE_CORRUPT;
  }
  return ERROR_SUCCESS;
}

Error list(const Opened& folder, bool mayDownload, size_t bufferSize, Progress& progress,
           Listing& listing) {
  const bool isOnDiskOnly = listsOnlyWhatIsOnDisk(folder.information.dwFileAttributes, mayDownload);
  DWORD code = folder.ids == FileIds::Wide
                   ? listAs<FILE_ID_EXTD_DIR_INFO>(kWithWideIds, folder, isOnDiskOnly, bufferSize,
                                                   progress, listing)
                   : listAs<FILE_ID_BOTH_DIR_INFO>(kWithIds, folder, isOnDiskOnly, bufferSize,
                                                   progress, listing);

  // Some file systems have no ids, and each says so in its own way.
  if (code != ERROR_SUCCESS && listing.entries.empty()) {
    code = listAs<FILE_FULL_DIR_INFO>(kWithoutIds, folder, isOnDiskOnly, bufferSize, progress,
                                      listing);
  }
  if (code == ERROR_SUCCESS) return Error::None;

  const Error error = toError(code);
  return isOnDiskOnly && error == Error::Unknown ? Error::InCloud : error;
}

// Leaves the entry as it is if the file cannot be asked.
void setCompressedSize(const std::wstring& path, Entry& entry) {
  DWORD high = 0;
  SetLastError(NO_ERROR);
  const DWORD low = GetCompressedFileSizeW(path.c_str(), &high);
  if (low != INVALID_FILE_SIZE || GetLastError() == NO_ERROR) {
    entry.allocated = uint64_t{high} << 32 | low;
  }
}

// Adds what the records of a listing do not tell.
void completeEntries(const Opened& folder, const ReadOptions& options, Progress& progress,
                     Listing& listing) {
  const bool isRemote = isOnShare(folder.longPath);
  const bool isWsl = isInWsl(folder.longPath);

  for (Entry& entry : listing.entries) {
    const auto path = [&] { return joined(folder.longPath, toWide(listing.view(entry.name))); };

    if (isWsl && entry.type == Type::Directory) entry.flags |= wslFlagsOf(path());
    if (options.stats && needsCompressedSize(entry, isRemote) && progress.advance()) {
      setCompressedSize(path(), entry);
    }
    if (options.targets && entry.type == Type::Symlink && progress.advance()) {
      const Handle link(path(), 0, false);
      if (link) entry.target = listing.store(link.linkTarget());
    }
  }
  if (folder.ids == FileIds::Presumed) separateIfIdsClash(listing);
}

// An elevated administrator holds SeBackupPrivilege, but switched off. With it on, any folder can
// be listed, System Volume Information included. This thread gets a token of its own for that, so
// the rest of the process gains nothing.
void enableBackupPrivilege() {
  TOKEN_PRIVILEGES wanted{};
  wanted.PrivilegeCount = 1;
  wanted.Privileges[0].Attributes = SE_PRIVILEGE_ENABLED;
  if (!LookupPrivilegeValueW(nullptr, L"SeBackupPrivilege", &wanted.Privileges[0].Luid)) return;
  if (!ImpersonateSelf(SecurityImpersonation)) return;

  HANDLE token = nullptr;
  const bool isOpen = OpenThreadToken(GetCurrentThread(), TOKEN_ADJUST_PRIVILEGES, TRUE, &token);
  const std::unique_ptr<void, decltype(&CloseHandle)> owner(isOpen ? token : nullptr, &CloseHandle);

  // For a user without the privilege the call succeeds too, and sets ERROR_NOT_ALL_ASSIGNED.
  const bool isEnabled = isOpen &&
                         AdjustTokenPrivileges(token, FALSE, &wanted, 0, nullptr, nullptr) &&
                         GetLastError() == ERROR_SUCCESS;
  if (!isEnabled) RevertToSelf();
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

  BY_HANDLE_FILE_INFORMATION information{};
  GetFileInformationByHandle(held->handle.get(), &information);
  held->volume = information.dwVolumeSerialNumber;
  held->ids = queryFileIds(held->handle);
  held->realPath = toBytes(withoutLongPrefix(held->longPath));
  root = std::move(held);
  return Error::None;
}

// Windows opens each folder by its whole path, which has at most 32,767 characters.
std::unique_ptr<OpenRoot> platform::holdFolder(const OpenRoot&, const std::string&) {
  return nullptr;
}

Error platform::readFolder(const OpenRoot& root, const std::string& path,
                           const ReadOptions& options, Progress& progress, Listing& listing) {
  const Opened folder(static_cast<const WindowsRoot&>(root), path,
                      FILE_LIST_DIRECTORY | FILE_READ_ATTRIBUTES, true, options);
  if (folder.error != Error::None) return folder.error;
  if (!(folder.information.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY)) return Error::NotAFolder;

  const Error error =
      list(folder, path.empty() || options.mayDownload, options.bufferSize, progress, listing);
  if (error == Error::None) completeEntries(folder, options, progress, listing);
  return error;
}

Error platform::describe(const OpenRoot& root, const std::string& path, const ReadOptions& options,
                         Listing& listing) {
  const Opened opened(static_cast<const WindowsRoot&>(root), path, FILE_READ_ATTRIBUTES,
                      options.followLinks || path.empty(), options);
  if (opened.error != Error::None) return opened.error;

  Entry& entry = listing.add(path.substr(path.rfind('/') + 1));
  opened.describe(entry);
  if (entry.type == Type::Directory) entry.flags |= wslFlagsOf(opened.longPath);
  if (needsCompressedSize(entry, isOnShare(opened.longPath)))
    setCompressedSize(opened.longPath, entry);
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
  enableBackupPrivilege();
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
