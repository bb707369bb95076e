// Anything that can be read at an offset: a file, a disk image or a device.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "listing.h"

namespace dirscope {

class ByteSource {
 public:
  virtual ~ByteSource() = default;

  // Fills the whole buffer, or fails with `Error::Unstable` if the source ends before that. Several
  // threads may call it at once.
  virtual Error read(uint64_t offset, char* buffer, size_t length) const = 0;
};

namespace platform {

// Opens an image or a device, only for reading. A device may need its reads aligned to sectors.
Error openVolume(const std::string& path, std::unique_ptr<ByteSource>& source);

}  // namespace platform
}  // namespace dirscope
