#include "shortcut.h"

#include <algorithm>

namespace dirscope {
namespace {

// A path of up to this length is resolved whole, and so nearly all are.
constexpr size_t kMaxShortBytes = 256;

// The folder that is held lies so far above, and so also serves for the neighbours of a path.
constexpr size_t kMarginBytes = 128;

}  // namespace

Shortcut::Way Shortcut::to(const OpenRoot& root, const std::string& path, size_t sharedBytes) {
  const size_t known = std::min(sharedBytes, prefix_.size());
  if (path.compare(known, prefix_.size() - known, prefix_, known) != 0) forget();
  if (prefix_.empty()) held_.reset();

  std::string rest = path.substr(prefix_.size());
  const size_t slash =
      rest.size() > kMaxShortBytes ? rest.rfind('/', rest.size() - kMarginBytes) : rest.npos;

  // If this fails, the read goes the longer way, and reports why.
  if (slash != rest.npos) {
    if (auto deeper = platform::holdFolder(held_ ? *held_ : root, rest.substr(0, slash))) {
      prefix_.append(rest, 0, slash + 1);
      held_ = std::move(deeper);
      rest.erase(0, slash + 1);
    }
  }
  return {held_ ? *held_ : root, std::move(rest)};
}

}  // namespace dirscope
