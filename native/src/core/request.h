// What TypeScript asks the threads for. `ReadRequest` in native/engine/backend.ts describes the
// fields.
#pragma once

#include <cstdint>
#include <string>

namespace dirscope {

// The folder to read, and what to do there besides listing it.
struct Target {
  std::string path;
  bool withSelf = false;
  uint32_t watchKey = 0;
  bool mayDownload = false;
  bool mayUseTable = false;
};

struct Request {
  uint32_t id = 0;
  uint32_t device = 0;
  Target target;
  bool readsAhead = false;
  bool isUrgent = false;
};

}  // namespace dirscope
