// What TypeScript asks the threads for. `ReadRequest` in native/engine/backend.ts describes the
// fields.
#pragma once

#include <cstdint>
#include <string>

namespace dirscope {

class Shortcut;

// The folder to read, and what to do there besides listing it.
struct Target {
  std::string path;
  bool withSelf = false;
  uint32_t watchKey = 0;
  bool mayDownload = false;
  bool mayUseTable = false;

  // Set by the thread that reads it: see shortcut.h.
  Shortcut* shortcut = nullptr;
  size_t sharedBytes = 0;
};

struct Request {
  uint32_t id = 0;
  uint32_t device = 0;
  Target target;
  bool readsAhead = false;
  bool isUrgent = false;
  uint64_t submission = 0;  // Set by the pool: the number of the call that submitted it.

  // Takes what `flagsOf` in native/engine/request-flags.ts gives.
  void applyFlags(uint32_t flags) {
    readsAhead = flags & 1;
    target.withSelf = flags & 2;
    isUrgent = flags & 4;
    target.mayDownload = flags & 8;
    target.mayUseTable = flags & 16;
  }
};

}  // namespace dirscope
