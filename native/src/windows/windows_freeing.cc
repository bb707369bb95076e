// Windows deletes through a handle. The entry is opened without following a link, proven to be the
// known one at its place, and then marked for deletion, so nothing can be swapped in between.
#include "../core/copies.h"
#include "windows_entry.h"
#include "windows_shell.h"
#include "windows_text.h"

// It needs windows.h first.
#include <winioctl.h>

namespace dirscope {
namespace {

using namespace windows;

// FileDispositionInfoEx and its flags, which older headers lack: delete, free the name at once
// even if the file is open, and ignore the read-only attribute.
constexpr auto kDispositionInfoEx = static_cast<FILE_INFO_BY_HANDLE_CLASS>(21);
constexpr DWORD kDeleteNowEvenIfReadOnly = 0x1 | 0x2 | 0x10;

// FILE_SUPPORTS_BLOCK_REFCOUNTING, which older headers lack.
constexpr DWORD kSupportsBlockClones = 0x08000000;

// DISK_SPACE_INFORMATION, from Windows 10 1809.
struct DiskSpace {
  ULONGLONG actualTotal, actualAvailable, actualPoolUnavailable;
  ULONGLONG callerTotal, callerAvailable, callerPoolUnavailable;
  ULONGLONG used, totalReserved, storageReserve, availableCommitted, poolAvailable;
  DWORD sectorsPerUnit, bytesPerSector;
};

bool setAttributesOf(const Opened& opened, DWORD attributes) {
  const Handle writable(opened.longPath, FILE_WRITE_ATTRIBUTES, false);
  FILE_BASIC_INFO basic{};
  basic.FileAttributes = attributes == 0 ? FILE_ATTRIBUTE_NORMAL : attributes;
  return SetFileInformationByHandle(writable.get(), FileBasicInfo, &basic, sizeof basic);
}

// For FAT, shares and older Windows, which refuse to delete what is marked read-only.
Error deleteClassically(const Opened& opened) {
  const DWORD attributes = opened.information.dwFileAttributes;
  const bool wasReadOnly = (attributes & FILE_ATTRIBUTE_READONLY) &&
                           setAttributesOf(opened, attributes & ~FILE_ATTRIBUTE_READONLY);

  FILE_DISPOSITION_INFO disposition{TRUE};
  if (SetFileInformationByHandle(opened.handle.get(), FileDispositionInfo, &disposition,
                                 sizeof disposition)) {
    return Error::None;
  }

  const Error error = toChangeError(GetLastError());
  if (wasReadOnly) setAttributesOf(opened, attributes);
  return error;
}

Error deleteOpened(const Opened& opened) {
  if (opened.error != Error::None) return opened.error;

  DWORD flags = kDeleteNowEvenIfReadOnly;
  if (SetFileInformationByHandle(opened.handle.get(), kDispositionInfoEx, &flags, sizeof flags)) {
    return Error::None;
  }
  return deleteClassically(opened);
}

// Without flags, the call neither replaces nor copies.
Error renameExclusively(const std::wstring& from, const std::wstring& to) {
  if (MoveFileExW(from.c_str(), to.c_str(), 0)) return Error::None;

  const DWORD code = GetLastError();
  if (code == ERROR_ALREADY_EXISTS || code == ERROR_FILE_EXISTS) return Error::NameTaken;
  return code == ERROR_NOT_SAME_DEVICE ? Error::OtherVolume : toChangeError(code);
}

Error deleteEntry(const WindowsRoot& root, const KnownFolder& folder, const KnownEntry& known) {
  const auto open = [&](const std::string& name) {
    return std::make_unique<Opened>(root, pathOf(folder, name), DELETE | FILE_READ_ATTRIBUTES,
                                    false, ReadOptions{});
  };
  std::unique_ptr<Opened> opened = open(known.name);
  if (opened->error != Error::None) return opened->error;

  Entry now;
  opened->describe(now);
  // A listing's size and time lag behind for a file that was written through another of its names.
  const bool isUnchanged = now.links > 1 || known.isUnchanged(now);
  if (!known.isSameFile(now) || !isUnchanged) return Error::Changed;
  if (!known.keeper) return deleteOpened(*opened);

  // Some shares refuse to rename a file that is open.
  const std::wstring prefix = opened->longPath.substr(0, opened->longPath.rfind(L'\\') + 1);
  opened.reset();

  const auto rename = [&](const std::string& from, const std::string& to) {
    return renameExclusively(prefix + toWide(from), prefix + toWide(to));
  };
  const auto remove = [&](const std::string& name) { return deleteOpened(*open(name)); };
  return deleteCopy(root, folder, known, now, {rename, remove});
}

// True of ReFS, also as a Dev Drive or behind a share. There even an ordinary copy may be a clone.
bool mayCloneBlocks(const Handle& handle) {
  DWORD flags = 0;
  GetVolumeInformationByHandleW(handle.get(), nullptr, 0, nullptr, nullptr, &flags, nullptr, 0);
  return (flags & kSupportsBlockClones) != 0;
}

// A file that is open at all keeps the folders above it from moving, so a file is asked for
// without sharing. A folder is shared, since every program that watches one has it open.
bool isInUse(const Opened& opened) {
  const bool isFolder = opened.information.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY;
  const DWORD sharing = isFolder ? FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE : 0;
  const DWORD flags =
      FILE_FLAG_BACKUP_SEMANTICS | FILE_FLAG_OPEN_REPARSE_POINT | FILE_FLAG_OPEN_NO_RECALL;

  const HANDLE probe =
      CreateFileW(opened.longPath.c_str(), DELETE, sharing, nullptr, OPEN_EXISTING, flags, nullptr);
  if (probe == INVALID_HANDLE_VALUE) return GetLastError() == ERROR_SHARING_VIOLATION;

  const std::unique_ptr<void, decltype(&CloseHandle)> owner(probe, CloseHandle);
  return false;
}

double reservedStorageOf(const WindowsRoot& root) {
  using Query = HRESULT(WINAPI*)(LPCWSTR, DiskSpace*);
  const FARPROC address =
      GetProcAddress(GetModuleHandleW(L"kernel32.dll"), "GetDiskSpaceInformationW");
  const auto query = reinterpret_cast<Query>(reinterpret_cast<void*>(address));

  DiskSpace space{};
  if (!query || FAILED(query(root.longPath.c_str(), &space))) return kUnknownBytes;
  return static_cast<double>(space.totalReserved * space.sectorsPerUnit * space.bytesPerSector);
}

}  // namespace

void platform::deleteEntries(const OpenRoot& root, const KnownFolder& folder,
                             std::vector<Error>& results) {
  for (const KnownEntry& entry : folder.entries) {
    results.push_back(deleteEntry(static_cast<const WindowsRoot&>(root), folder, entry));
  }
}

Error platform::renameWithoutReplacing(const std::string& from, const std::string& to) {
  return renameExclusively(withLongPrefix(toWide(from)), withLongPrefix(toWide(to)));
}

// The link count, which a listing lacks. On a volume that clones blocks, all of them are uncertain.
void platform::inspectFiles(const OpenRoot& root, const KnownFolder& folder,
                            std::vector<FileBlocks>& results) {
  std::optional<bool> mayBeCloned;
  for (const KnownEntry& entry : folder.entries) {
    const Opened opened(static_cast<const WindowsRoot&>(root), pathOf(folder, entry.name),
                        FILE_READ_ATTRIBUTES, false, {});
    results.push_back({opened.error == Error::None, opened.information.nNumberOfLinks, {}});
    if (opened.error != Error::None) continue;

    if (!mayBeCloned.has_value()) mayBeCloned = mayCloneBlocks(opened.handle);
    if (!*mayBeCloned) continue;

    const auto allocated =
        query<FILE_STANDARD_INFO>(opened.handle, FileStandardInfo).AllocationSize;
    results.back().extents.push_back(
        {ExtentKind::Uncertain, 0, static_cast<uint64_t>(allocated.QuadPart)});
  }
}

bool platform::hasLockedEntry(const OpenRoot& root, const KnownFolder& folder) {
  for (const KnownEntry& entry : folder.entries) {
    const Opened opened(static_cast<const WindowsRoot&>(root), pathOf(folder, entry.name),
                        FILE_READ_ATTRIBUTES, false, {});
    if (opened.error == Error::None ? isInUse(opened) : opened.error == Error::Busy) return true;
  }
  return false;
}

VolumeFacts platform::volumeFacts(const OpenRoot& openRoot) {
  const auto& root = static_cast<const WindowsRoot&>(openRoot);
  VolumeFacts facts;
  facts.reservedStorage = reservedStorageOf(root);
  describeRecycleBin(root, facts);

  NTFS_VOLUME_DATA_BUFFER ntfs{};
  DWORD filled = 0;
  if (DeviceIoControl(root.handle.get(), FSCTL_GET_NTFS_VOLUME_DATA, nullptr, 0, &ntfs, sizeof ntfs,
                      &filled, nullptr)) {
    facts.fileTable = static_cast<double>(ntfs.MftValidDataLength.QuadPart);
  }
  return facts;
}

bool platform::hasSeekPenalty(const OpenRoot& root) {
  // The volume's device is the start of this path: \\?\Volume{…}\folder.
  const std::wstring path =
      static_cast<const WindowsRoot&>(root).handle.finalPath(VOLUME_NAME_GUID);
  const Handle device(path.substr(0, path.find(L'}') + 1), 0, true);

  STORAGE_PROPERTY_QUERY question{};
  question.PropertyId = StorageDeviceSeekPenaltyProperty;
  DEVICE_SEEK_PENALTY_DESCRIPTOR answer{};
  DWORD filled = 0;
  return DeviceIoControl(device.get(), IOCTL_STORAGE_QUERY_PROPERTY, &question, sizeof question,
                         &answer, sizeof answer, &filled, nullptr) &&
         answer.IncursSeekPenalty;
}

int platform::openWithoutMounts(const OpenRoot&) { return -1; }

}  // namespace dirscope
