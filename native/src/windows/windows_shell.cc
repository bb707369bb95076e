#include "windows_shell.h"

// These need windows.h first.
#include <shellapi.h>

#include "windows_text.h"

namespace dirscope {
namespace {

using namespace windows;

constexpr double kMebibyte = 1024 * 1024;

constexpr wchar_t kPolicies[] = L"Software\\Microsoft\\Windows\\CurrentVersion\\Policies\\Explorer";
// It has a key for each volume, named by the volume's id.
constexpr wchar_t kBinSettings[] =
    L"Software\\Microsoft\\Windows\\CurrentVersion\\Explorer\\BitBucket\\Volume";
// It has a key for each account of a sync service, named "SERVICE!USER!ACCOUNT".
constexpr wchar_t kSyncRoots[] =
    L"Software\\Microsoft\\Windows\\CurrentVersion\\Explorer\\SyncRootManager";

// A registry key that is open for reading. One that does not exist reads as empty.
class RegistryKey {
 public:
  RegistryKey(HKEY hive, const std::wstring& path) {
    if (RegOpenKeyExW(hive, path.c_str(), 0, KEY_READ, &key_) != ERROR_SUCCESS) key_ = nullptr;
  }
  RegistryKey(const RegistryKey&) = delete;
  RegistryKey& operator=(const RegistryKey&) = delete;
  ~RegistryKey() {
    if (key_) RegCloseKey(key_);
  }

  std::optional<DWORD> number(const wchar_t* name) const {
    DWORD value = 0;
    DWORD size = sizeof value;
    const auto status = RegGetValueW(key_, nullptr, name, RRF_RT_REG_DWORD, nullptr, &value, &size);
    return status == ERROR_SUCCESS ? std::optional(value) : std::nullopt;
  }

  std::vector<std::wstring> keyNames() const {
    std::vector<std::wstring> names;
    wchar_t name[kMaxName];
    for (DWORD at = 0; RegEnumKeyW(key_, at, name, kMaxName) == ERROR_SUCCESS; at++) {
      names.emplace_back(name);
    }
    return names;
  }

  // The values that are text.
  std::vector<std::wstring> texts() const {
    std::vector<std::wstring> found;
    std::vector<wchar_t> text(kMaxPath);
    for (DWORD at = 0;; at++) {
      wchar_t name[kMaxName];
      DWORD length = kMaxName;
      if (RegEnumValueW(key_, at, name, &length, nullptr, nullptr, nullptr, nullptr)) return found;

      DWORD size = kMaxPath * sizeof(wchar_t);
      const auto status =
          RegGetValueW(key_, nullptr, name, RRF_RT_REG_SZ, nullptr, text.data(), &size);
      if (status == ERROR_SUCCESS) found.emplace_back(text.data());
    }
  }

 private:
  // In characters, with the terminator.
  static constexpr DWORD kMaxName = 256;
  static constexpr DWORD kMaxPath = 32768;

  HKEY key_ = nullptr;
};

// The machine's policy overrides the user's.
std::optional<DWORD> policy(const wchar_t* name) {
  const auto ofMachine = RegistryKey(HKEY_LOCAL_MACHINE, kPolicies).number(name);
  return ofMachine ? ofMachine : RegistryKey(HKEY_CURRENT_USER, kPolicies).number(name);
}

double policyLimitOf(const std::wstring& top) {
  if (policy(L"NoRecycleFiles").value_or(0) != 0) return 0;

  const auto percent = policy(L"RecycleBinSize");
  ULARGE_INTEGER capacity{};
  if (!percent || !GetDiskFreeSpaceExW(top.c_str(), nullptr, &capacity, nullptr)) {
    return kUnknownBytes;
  }
  return static_cast<double>(capacity.QuadPart) * *percent / 100;
}

double ownLimitOf(const std::wstring& top) {
  // It has the form \\?\Volume{…}\ and the id is the part in braces, with them.
  wchar_t name[MAX_PATH] = {};
  if (!GetVolumeNameForVolumeMountPointW(top.c_str(), name, MAX_PATH)) return kUnknownBytes;
  const std::wstring volume = name;
  const size_t start = volume.find(L'{');
  if (start == std::wstring::npos) return kUnknownBytes;
  const std::wstring id = volume.substr(start, volume.find(L'}') + 1 - start);

  const RegistryKey settings(HKEY_CURRENT_USER, joined(kBinSettings, id));
  if (settings.number(L"NukeOnDelete").value_or(0) != 0) return 0;
  const auto mebibytes = settings.number(L"MaxCapacity");
  return mebibytes ? *mebibytes * kMebibyte : kUnknownBytes;
}

}  // namespace

void windows::describeRecycleBin(const WindowsRoot& root, VolumeFacts& facts) {
  // The shell takes no long prefix, and a volume's path must end with a separator.
  std::wstring top = withoutLongPrefix(root.longPath);
  if (top.back() != L'\\') top.push_back(L'\\');

  SHQUERYRBINFO bin{};
  bin.cbSize = sizeof bin;
  if (SUCCEEDED(SHQueryRecycleBinW(top.c_str(), &bin))) {
    facts.recycleBinUsed = static_cast<double>(bin.i64Size);
  }
  facts.recycleBinLimit = ownLimitOf(top);
  facts.recycleBinPolicyLimit = policyLimitOf(top);
}

std::vector<SyncRoot> platform::registeredSyncRoots() {
  std::vector<SyncRoot> roots;
  for (const std::wstring& account : RegistryKey(HKEY_LOCAL_MACHINE, kSyncRoots).keyNames()) {
    const std::string service = toBytes(account.substr(0, account.find(L'!')));
    const RegistryKey folders(HKEY_LOCAL_MACHINE, joined(kSyncRoots, account + L"\\UserSyncRoots"));
    for (const std::wstring& path : folders.texts()) roots.push_back({toBytes(path), service});
  }
  return roots;
}

}  // namespace dirscope
