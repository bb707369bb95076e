// Copying entries on Windows. As with CopyFile, a copy gets the original's streams and attributes,
// and its folder's permissions. Unlike CopyFile, this works in steps and keeps holes and all times.
#include <algorithm>
#include <vector>

#include "../core/contents.h"
#include "../core/copying.h"
#include "windows_entry.h"
#include "windows_text.h"

// It needs windows.h first.
#include <winioctl.h>

namespace dirscope {
namespace {

using namespace windows;

constexpr DWORD kBufferBytes = 1024 * 1024;

// The unit in which NTFS keeps holes.
constexpr DWORD kSparseBytes = 64 * 1024;

constexpr DWORD kKeptAttributes = FILE_ATTRIBUTE_READONLY | FILE_ATTRIBUTE_HIDDEN |
                                  FILE_ATTRIBUTE_SYSTEM | FILE_ATTRIBUTE_ARCHIVE |
                                  FILE_ATTRIBUTE_NOT_CONTENT_INDEXED;

using OwnedHandle = std::unique_ptr<void, decltype(&CloseHandle)>;

const WindowsRoot& asWindows(const OpenRoot& root) { return static_cast<const WindowsRoot&>(root); }

CopyResult lastFailureAtCopy() {
  const DWORD code = GetLastError();
  if (code == ERROR_FILE_EXISTS || code == ERROR_ALREADY_EXISTS)
    return failedAtCopy(Error::NameTaken);
  if (code == ERROR_DISK_FULL || code == ERROR_HANDLE_DISK_FULL)
    return failedAtCopy(Error::NoSpace);
  if (code == ERROR_WRITE_PROTECT) return failedAtCopy(Error::ReadOnly);
  if (code == ERROR_FILE_TOO_LARGE) return failedAtCopy(Error::TooLarge);

  const bool isRefused =
      code == ERROR_INVALID_FUNCTION || code == ERROR_NOT_SUPPORTED || code == ERROR_INVALID_NAME;
  return failedAtCopy(isRefused ? Error::Unsupported : toError(code));
}

// The long path for a new entry, once its folder has proved to be reached through no link.
Error placeFor(const OpenRoot& root, const std::string& path, std::wstring& longPath) {
  const auto [folderPath, name] = splitPath(path);
  const Opened folder(asWindows(root), folderPath, FILE_READ_ATTRIBUTES, true, {});
  longPath = joined(folder.longPath, toWide(name));
  return folder.error;
}

// Null if it fails.
OwnedHandle openToWrite(const std::wstring& path, DWORD disposition) {
  const HANDLE handle =
      CreateFileW(path.c_str(), GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ, nullptr, disposition,
                  FILE_FLAG_BACKUP_SEMANTICS | FILE_FLAG_OPEN_REPARSE_POINT, nullptr);
  return {handle == INVALID_HANDLE_VALUE ? nullptr : handle, &CloseHandle};
}

bool control(HANDLE handle, DWORD code, void* input = nullptr, DWORD inputBytes = 0) {
  DWORD filled = 0;
  return DeviceIoControl(handle, code, input, inputBytes, nullptr, 0, &filled, nullptr);
}

bool writeAt(HANDLE file, uint64_t offset, const char* bytes, DWORD length) {
  OVERLAPPED position{};
  position.Offset = static_cast<DWORD>(offset);
  position.OffsetHigh = static_cast<DWORD>(offset >> 32);

  DWORD written = 0;
  return WriteFile(file, bytes, length, &written, &position) && written == length;
}

// The alternate streams, each as ":name:$DATA".
std::vector<std::wstring> streamsOf(const std::wstring& path) {
  std::vector<std::wstring> names;
  WIN32_FIND_STREAM_DATA found;
  const HANDLE search = FindFirstStreamW(path.c_str(), FindStreamInfoStandard, &found, 0);
  if (search == INVALID_HANDLE_VALUE) return names;

  const std::unique_ptr<void, decltype(&FindClose)> owner(search, &FindClose);
  do {
    if (found.cStreamName[1] != L':') names.emplace_back(found.cStreamName);
  } while (FindNextStreamW(search, &found));
  return names;
}

bool copyStream(const std::wstring& from, const std::wstring& to) {
  const Handle original(from, GENERIC_READ, false);
  const OwnedHandle copy = openToWrite(to, CREATE_ALWAYS);
  if (!original || !copy) return false;

  std::vector<char> buffer(kSparseBytes);
  for (uint64_t offset = 0;;) {
    DWORD count = 0;
    if (!ReadFile(original.get(), buffer.data(), kSparseBytes, &count, nullptr)) return false;
    if (count == 0) return FlushFileBuffers(copy.get());
    if (!writeAt(copy.get(), offset, buffer.data(), count)) return false;
    offset += count;
  }
}

// Copies up to `step.length` bytes of data. The holes between them do not count.
CopyResult copyRange(const OpenFile& original, HANDLE copy, const CopyStep& step, bool isSparse) {
  std::vector<char> buffer(std::min<uint64_t>(step.size, isSparse ? kSparseBytes : kBufferBytes));
  uint64_t offset = step.start;

  for (uint64_t left = step.length; left > 0 && offset < step.size;) {
    if (isSparse) offset = std::min(offset + original.holeAt(offset), step.size);
    const auto length =
        static_cast<DWORD>(std::min<uint64_t>({left, step.size - offset, buffer.size()}));
    if (length == 0) break;

    const Error error = original.read(offset, buffer.data(), length);
    if (error != Error::None) return failedAtOriginal(error);
    if (!writeAt(copy, offset, buffer.data(), length)) return lastFailureAtCopy();
    offset += length;
    left -= length;
  }

  FILE_END_OF_FILE_INFO end{};
  end.EndOfFile.QuadPart = static_cast<LONGLONG>(offset);
  if (isSparse && !SetFileInformationByHandle(copy, FileEndOfFileInfo, &end, sizeof end))
    return lastFailureAtCopy();

  CopyResult result;
  result.reached = static_cast<double>(offset);
  return result;
}

CopyResult copyFile(const CopyRoots& roots, const CopyStep& step, const Opened& described,
                    const std::wstring& to) {
  std::unique_ptr<OpenFile> original;
  const Error error = platform::openFile(roots.from, step.from, original);
  if (error != Error::None) return failedAtOriginal(error);
  if (original->opened.size != step.size) return failedAtOriginal(Error::Unstable);

  const OwnedHandle copy = openToWrite(to, step.start == 0 ? CREATE_NEW : OPEN_EXISTING);
  if (!copy) return lastFailureAtCopy();

  const bool isSparse = step.skipsHoles &&
                        (described.information.dwFileAttributes & FILE_ATTRIBUTE_SPARSE_FILE) &&
                        control(copy.get(), FSCTL_SET_SPARSE);
  const CopyResult result = copyRange(*original, copy.get(), step, isSparse);

  // Each part is flushed, so that the progress is the drive's and not the cache's.
  if (result.error == Error::None && step.flushes && !FlushFileBuffers(copy.get()))
    return lastFailureAtCopy();
  return result;
}

// A link or a junction is an empty file or folder with a reparse point.
CopyResult copyLink(const Opened& original, const std::wstring& to) {
  std::vector<char> data(MAXIMUM_REPARSE_DATA_BUFFER_SIZE);
  DWORD filled = 0;
  if (!DeviceIoControl(original.handle.get(), FSCTL_GET_REPARSE_POINT, nullptr, 0, data.data(),
                       static_cast<DWORD>(data.size()), &filled, nullptr)) {
    return failedAtOriginal(toError(GetLastError()));
  }

  const bool isFolder = original.information.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY;
  if (isFolder && !CreateDirectoryW(to.c_str(), nullptr)) return lastFailureAtCopy();
  const OwnedHandle copy = openToWrite(to, isFolder ? OPEN_EXISTING : CREATE_NEW);
  if (!copy || !control(copy.get(), FSCTL_SET_REPARSE_POINT, data.data(), filled))
    return lastFailureAtCopy();
  return {};
}

}  // namespace

CopyResult platform::inspectOriginal(const CopyRoots& roots, const CopyStep& step) {
  const Opened original(asWindows(roots.from), step.from, GENERIC_READ, false, {});
  CopyResult result = failedAtOriginal(original.error);
  if (result.error != Error::None) return result;

  const DWORD attributes = original.information.dwFileAttributes;
  const bool hasStreams = step.type != Type::Symlink && !streamsOf(original.longPath).empty();
  result.signature = attributes ^ (hasStreams ? 1u << 31 : 0);
  return result;
}

CopyResult platform::copyEntry(const CopyRoots& roots, const CopyStep& step) {
  std::wstring to;
  if (const Error error = placeFor(roots.to, step.to, to); error != Error::None)
    return failedAtCopy(error);
  if (step.type == Type::Directory)
    return CreateDirectoryW(to.c_str(), nullptr) ? CopyResult{} : lastFailureAtCopy();
  if (step.type == Type::Other) return failedAtCopy(Error::Unsupported);

  const Opened original(asWindows(roots.from), step.from, FILE_READ_ATTRIBUTES, false, {});
  if (original.error != Error::None) return failedAtOriginal(original.error);

  const bool isFile = step.type == Type::File;
  const CopyResult copied = isFile ? copyFile(roots, step, original, to) : copyLink(original, to);
  if (copied.error != Error::None || (isFile && copied.reached < static_cast<double>(step.size)))
    return copied;

  CopyResult result = copyDetails(roots, step);
  result.reached = copied.reached;
  return result;
}

CopyResult platform::copyDetails(const CopyRoots& roots, const CopyStep& step) {
  const Opened original(asWindows(roots.from), step.from, FILE_READ_ATTRIBUTES, false, {});
  if (original.error != Error::None) return failedAtOriginal(original.error);
  const Opened copy(asWindows(roots.to), step.to, FILE_READ_ATTRIBUTES | FILE_WRITE_ATTRIBUTES,
                    false, {});
  if (copy.error != Error::None) return failedAtCopy(copy.error);

  CopyResult result;
  if (step.type != Type::Symlink) {
    for (const std::wstring& stream : streamsOf(original.longPath)) {
      if (!copyStream(original.longPath + stream, copy.longPath + stream))
        result.lost |= kLostAttributes;
    }
  }

  const auto wanted = query<FILE_BASIC_INFO>(original.handle, FileBasicInfo);
  FILE_BASIC_INFO basic = wanted;
  basic.ChangeTime.QuadPart = 0;
  basic.FileAttributes &= kKeptAttributes;
  if (basic.FileAttributes == 0) basic.FileAttributes = FILE_ATTRIBUTE_NORMAL;
  SetFileInformationByHandle(copy.handle.get(), FileBasicInfo, &basic, sizeof basic);

  const auto kept = query<FILE_BASIC_INFO>(copy.handle, FileBasicInfo);
  constexpr LONGLONG kTicksPerMillisecond = 10000;
  if (std::abs(kept.LastWriteTime.QuadPart - wanted.LastWriteTime.QuadPart) > kTicksPerMillisecond)
    result.lost |= kLostTime;
  if (wanted.FileAttributes & ~kept.FileAttributes & FILE_ATTRIBUTE_ENCRYPTED)
    result.lost |= kLostEncryption;
  return result;
}

CopyResult platform::linkCopy(const CopyRoots& roots, const CopyStep& step) {
  std::wstring first, second;
  Error error = placeFor(roots.to, step.from, first);
  if (error == Error::None) error = placeFor(roots.to, step.to, second);
  if (error != Error::None) return failedAtCopy(error);

  return CreateHardLinkW(second.c_str(), first.c_str(), nullptr) ? CopyResult{}
                                                                 : lastFailureAtCopy();
}

// Not every driver flushes a folder, and not everyone may ask it to. So only its absence is an
// error.
CopyResult platform::flushFolder(const CopyRoots& roots, const CopyStep& step) {
  const Opened folder(asWindows(roots.to), step.to, FILE_READ_ATTRIBUTES, true, {});
  if (folder.error != Error::None) return failedAtCopy(folder.error);

  const Handle writable(folder.longPath, FILE_APPEND_DATA, true);
  if (writable) FlushFileBuffers(writable.get());
  return {};
}

CopyResult platform::flushVolume(const CopyRoots&, const CopyStep&) {
  return failedAtCopy(Error::Unsupported);
}

CopyResult platform::tryLimits(const CopyRoots& roots, const CopyStep& step) {
  const Opened file(asWindows(roots.to), step.to, GENERIC_READ | GENERIC_WRITE, false, {});
  if (file.error != Error::None) return failedAtCopy(file.error);

  // Windows has no harmless way to try a size. Its FAT driver calls itself "FAT" or "FAT32".
  wchar_t fileSystem[MAX_PATH + 1] = {};
  GetVolumeInformationByHandleW(file.handle.get(), nullptr, 0, nullptr, nullptr, nullptr,
                                fileSystem, MAX_PATH);
  const bool isFat = std::wstring_view(fileSystem).substr(0, 3) == L"FAT";

  CopyResult result;
  result.reached = static_cast<double>(isFat ? UINT32_MAX : INT64_MAX);
  result.lost = control(file.handle.get(), FSCTL_SET_SPARSE) ? 0 : kLostHoles;
  return result;
}

// Opening a file without buffering makes Windows drop what it has cached of it.
void platform::forgetCached(const OpenRoot& root, const std::string& path) {
  std::wstring longPath;
  if (placeFor(root, path, longPath) != Error::None) return;
  const Handle uncached(longPath, GENERIC_READ, false, FILE_FLAG_NO_BUFFERING);
}

}  // namespace dirscope
