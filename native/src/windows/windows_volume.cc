#include "windows_volume.h"

#include "windows_handle.h"
#include "windows_text.h"

// It needs windows.h first.
#include <winioctl.h>

#include <algorithm>
#include <iterator>

namespace dirscope::windows {
namespace {

// Not USB, FireWire, SD cards, iSCSI, disk images, or whatever is invented next.
constexpr STORAGE_BUS_TYPE kInternalBuses[] = {BusTypeScsi, BusTypeAta,    BusTypeRAID, BusTypeSas,
                                               BusTypeSata, BusTypeSpaces, BusTypeNvme};

// With a backslash at the end. Empty if unknown.
std::wstring topOf(const std::wstring& path) {
  std::wstring top(path.size() + MAX_PATH, L'\0');
  if (!GetVolumePathNameW(path.c_str(), top.data(), static_cast<DWORD>(top.size()))) return {};
  return withLongPrefix(top.c_str());
}

// Windows never ejects the volume that it runs from, whatever its bus.
bool isSystemVolume(const std::wstring& top) {
  wchar_t folder[MAX_PATH];
  const UINT length = GetSystemWindowsDirectoryW(folder, MAX_PATH);
  return length > 0 && length < MAX_PATH && isSameName(top, topOf(withLongPrefix(folder)));
}

bool isOnInternalBus(const Handle& device) {
  STORAGE_PROPERTY_QUERY query{};
  query.PropertyId = StorageDeviceProperty;
  query.QueryType = PropertyStandardQuery;

  struct {
    STORAGE_DEVICE_DESCRIPTOR descriptor;
    char names[1024];  // The maker, the model and so on.
  } answer{};
  DWORD filled = 0;
  if (!DeviceIoControl(device.get(), IOCTL_STORAGE_QUERY_PROPERTY, &query, sizeof query, &answer,
                       sizeof answer, &filled, nullptr)) {
    return false;
  }

  const auto* end = std::end(kInternalBuses);
  return !answer.descriptor.RemovableMedia &&
         std::find(std::begin(kInternalBuses), end, answer.descriptor.BusType) != end;
}

// An eSATA or Thunderbolt drive gives the same bus as an internal one.
bool isHotPluggable(const Handle& device) {
  STORAGE_HOTPLUG_INFO hotplug{};
  hotplug.Size = sizeof hotplug;
  DWORD filled = 0;
  return DeviceIoControl(device.get(), IOCTL_STORAGE_GET_HOTPLUG_INFO, nullptr, 0, &hotplug,
                         sizeof hotplug, &filled, nullptr) &&
         (hotplug.MediaRemovable || hotplug.DeviceHotplug);
}

bool isInternalDisk(const std::wstring& top) {
  wchar_t name[MAX_PATH];
  if (!GetVolumeNameForVolumeMountPointW(withoutLongPrefix(top).c_str(), name, MAX_PATH))
    return false;

  // Without its last backslash the name is the device's. Asking for no access needs no elevation.
  const std::wstring_view volume = name;
  const Handle device(std::wstring(volume.substr(0, volume.size() - 1)), 0, true);
  return device && isOnInternalBus(device) && !isHotPluggable(device);
}

}  // namespace

std::optional<Volume> findVolumeToWatch(const std::wstring& path) {
  Volume volume;
  volume.top = topOf(path);
  const std::wstring start = (path + L'\\').substr(0, volume.top.size());
  if (volume.top.empty() || !isSameName(volume.top, start)) return std::nullopt;

  const UINT type = GetDriveTypeW(withoutLongPrefix(volume.top).c_str());
  volume.isShare = type == DRIVE_REMOTE;
  if (volume.isShare) return volume;
  if (type != DRIVE_FIXED) return std::nullopt;
  if (!isSystemVolume(volume.top) && !isInternalDisk(volume.top)) return std::nullopt;

  // Both \\?\C:\ and \\?\Volume{id}\ have four.
  volume.isMountedInFolder = std::count(volume.top.begin(), volume.top.end(), L'\\') > 4;
  return volume;
}

}  // namespace dirscope::windows
