#include "copying.h"

#include <algorithm>

#include "contents.h"

namespace dirscope {

std::pair<std::string, std::string> splitPath(const std::string& path) {
  const size_t slash = path.rfind('/');
  if (slash == std::string::npos) return {"", path};
  return {path.substr(0, slash), path.substr(slash + 1)};
}

CopyResult compareCopy(const CopyRoots& roots, const CopyStep& step) {
  std::unique_ptr<OpenFile> original, copy;
  if (const Error error = platform::openFile(roots.from, step.from, original);
      error != Error::None) {
    return failedAtOriginal(error);
  }
  if (const Error error = platform::openFile(roots.to, step.to, copy); error != Error::None) {
    return failedAtCopy(error);
  }
  if (original->opened.size != step.size) return failedAtOriginal(Error::Unstable);
  if (copy->opened.size != step.size) return failedAtCopy(Error::Differs);

  // A hole in both costs nothing, so it does not count towards the step's length.
  FileRange range;
  range.start = step.start + std::min(original->holeAt(step.start), copy->holeAt(step.start));
  range.start = std::min(range.start, step.size);
  range.length = std::min(step.length, step.size - range.start);

  RangeResult compared;
  CopyResult result;
  result.error = compareOpenFiles(*original, *copy, range, compared);
  result.reached = static_cast<double>(range.start + range.length);
  result.isRecent = isRecent(original->opened);
  versionOfPair(original->opened, copy->opened).copy(result.version.data(), result.version.size());
  versionOfPair(original->opened, {})
      .copy(result.originalVersion.data(), result.originalVersion.size());
  return result;
}

}  // namespace dirscope
