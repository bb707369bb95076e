#include "windows_handle.h"

#include <winioctl.h>

#include <utility>
#include <vector>

#include "windows_text.h"

namespace dirscope::windows {
Error toError(DWORD code) {
  static constexpr std::pair<DWORD, Error> kErrors[] = {
      {ERROR_ACCESS_DENIED, Error::AccessDenied},
      {ERROR_CANT_ACCESS_FILE, Error::AccessDenied},
      {ERROR_PRIVILEGE_NOT_HELD, Error::NotPermitted},
      {ERROR_FILE_NOT_FOUND, Error::NotFound},
      {ERROR_PATH_NOT_FOUND, Error::NotFound},
      {ERROR_INVALID_NAME, Error::NotFound},
      {ERROR_DELETE_PENDING, Error::NotFound},
      {ERROR_BAD_NETPATH, Error::NotFound},
      {ERROR_BAD_NET_NAME, Error::NotFound},
      {ERROR_DIRECTORY, Error::NotAFolder},
      {ERROR_CANT_RESOLVE_FILENAME, Error::Loop},
      {ERROR_CRC, Error::InputOutput},
      {ERROR_IO_DEVICE, Error::InputOutput},
      {ERROR_FILE_CORRUPT, Error::InputOutput},
      {ERROR_SEM_TIMEOUT, Error::TimedOut},
      {ERROR_TOO_MANY_OPEN_FILES, Error::TooManyOpenFiles},
      {ERROR_FILENAME_EXCED_RANGE, Error::NameTooLong},
      {ERROR_NOT_ENOUGH_MEMORY, Error::OutOfMemory},
      {ERROR_NOT_READY, Error::Disconnected},
      {ERROR_NETNAME_DELETED, Error::Disconnected},
      {ERROR_UNEXP_NET_ERR, Error::Disconnected},
      {ERROR_SHARING_VIOLATION, Error::Busy},
  };
  for (const auto& [known, error] : kErrors) {
    if (known == code) return error;
  }
  return Error::Unknown;
}

Error toChangeError(DWORD code) {
  if (code == ERROR_WRITE_PROTECT) return Error::ReadOnly;
  if (code == ERROR_DISK_FULL) return Error::NoSpace;
  return code == ERROR_DIR_NOT_EMPTY ? Error::NotEmpty : toError(code);
}

bool isSameName(std::wstring_view left, std::wstring_view right) {
  return CompareStringOrdinal(left.data(), static_cast<int>(left.size()), right.data(),
                              static_cast<int>(right.size()), TRUE) == CSTR_EQUAL;
}

std::wstring joined(std::wstring folder, const std::wstring& path) {
  if (!path.empty() && !folder.empty() && folder.back() != L'\\') folder.push_back(L'\\');
  return folder + path;
}

Handle::Handle(const std::wstring& path, DWORD access, bool followLastLink, DWORD moreFlags)
    : handle_(CreateFileW(path.c_str(), access,
                          FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, nullptr,
                          OPEN_EXISTING,
                          FILE_FLAG_BACKUP_SEMANTICS | moreFlags |
                              (followLastLink ? 0 : FILE_FLAG_OPEN_REPARSE_POINT),
                          nullptr)),
      failure_(GetLastError()) {}

Handle::~Handle() {
  if (*this) CloseHandle(handle_);
}

std::wstring Handle::finalPath(DWORD flags) const {
  for (std::wstring path(MAX_PATH, L'\0');;) {
    const auto room = static_cast<DWORD>(path.size());
    const DWORD length = GetFinalPathNameByHandleW(handle_, path.data(), room, flags);
    if (length < room) return path.substr(0, length);
    path.resize(length + 1);
  }
}

std::optional<bool> Handle::isAt(const Handle& root, const std::wstring& path) const {
  // The name that it was opened by costs no disk access, and nearly always settles it.
  for (const DWORD form : {FILE_NAME_OPENED, FILE_NAME_NORMALIZED}) {
    const std::wstring rootPath = root.finalPath(form | VOLUME_NAME_NT);
    const std::wstring ownPath = finalPath(form | VOLUME_NAME_NT);
    if (rootPath.empty() || ownPath.empty()) return std::nullopt;
    if (isSameName(ownPath, joined(rootPath, path))) return true;
  }
  return false;
}

std::string Handle::linkTarget() const {
  std::vector<char> buffer(MAXIMUM_REPARSE_DATA_BUFFER_SIZE);
  DWORD filled = 0;
  const bool isRead = DeviceIoControl(handle_, FSCTL_GET_REPARSE_POINT, nullptr, 0, buffer.data(),
                                      static_cast<DWORD>(buffer.size()), &filled, nullptr);
  return isRead ? linkTargetIn({buffer.data(), filled}) : "";
}

}  // namespace dirscope::windows
