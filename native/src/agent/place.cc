#include "place.h"

#include <cstdio>

#include "../core/platform.h"

#ifndef _WIN32
#include <sys/statvfs.h>
#endif

namespace dirscope::agent {
namespace {

// In bytes. All are 0 where they are unknown.
struct Space {
  uint64_t capacity = 0;
  uint64_t unused = 0;
  uint64_t available = 0;
};

// On Windows the agent only ever runs beside the app, which measures the volume itself.
Space spaceOf([[maybe_unused]] const OpenRoot* root) {
#ifndef _WIN32
  struct statvfs volume;
  if (root && statvfs(root->realPath.c_str(), &volume) == 0) {
    const uint64_t unit = volume.f_frsize;
    return {volume.f_blocks * unit, volume.f_bfree * unit, volume.f_bavail * unit};
  }
#endif
  return {};
}

std::string mountTable() {
  std::string text;
#ifdef __linux__
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen("/proc/self/mountinfo", "re"),
                                                   std::fclose);
  char buffer[4096];
  while (const size_t count = file ? std::fread(buffer, 1, sizeof buffer, file.get()) : 0) {
    text.append(buffer, count);
  }
#endif
  return text;
}

}  // namespace

std::string encodePlace(uint32_t requestId, const std::string& path) {
  std::unique_ptr<OpenRoot> root;
  const Error error = platform::openRoot(path, root);
  const Space space = spaceOf(root.get());

  Encoder frame(ReplyKind::Place, requestId);
  frame.number(static_cast<uint8_t>(error));
  frame.text(root ? root->realPath : "");
  frame.number(space.capacity);
  frame.number(space.unused);
  frame.number(space.available);
  frame.text(mountTable());
  return frame.finish();
}

}  // namespace dirscope::agent
