#include "copies.h"

#include <cstdio>

#include "contents.h"

namespace dirscope {
namespace {

constexpr std::string_view kAsideSuffix = ".dirscope-aside";
constexpr size_t kMaxNameBytes = 255;

// Comparing a file this small again costs no more than finding out whether that is needed.
constexpr uint64_t kAlwaysComparedBytes = 16 * 1024;

// FNV-1a, as eight hexadecimal digits.
std::string digestOf(std::string_view name) {
  uint32_t hash = 0x811c9dc5;
  for (const char byte : name) hash = (hash ^ static_cast<uint8_t>(byte)) * 0x01000193;

  char digits[9];
  std::snprintf(digits, sizeof digits, "%08x", static_cast<unsigned>(hash));
  return digits;
}

// Takes a name or a path. A name that would be too long is cut between two characters, and gets a
// digest so that it differs from others that start alike.
std::string withAsideSuffix(std::string path) {
  const size_t nameStart = path.rfind('/') + 1;
  if (path.size() - nameStart + kAsideSuffix.size() > kMaxNameBytes) {
    const std::string digest = digestOf(std::string_view(path).substr(nameStart));
    size_t end = nameStart + kMaxNameBytes - kAsideSuffix.size() - digest.size();
    while (end > nameStart && (path[end] & 0xC0) == 0x80) end--;
    path.replace(end, std::string::npos, digest);
  }
  return path.append(kAsideSuffix);
}

// Nothing unless an entry of that type is there. Otherwise its target, which only a link has.
std::optional<std::string> findAs(const OpenRoot& root, const std::string& path, Type type) {
  ReadOptions options;
  options.fresh = true;

  Listing listing;
  const Error error = platform::describe(root, path, options, listing);
  if (error != Error::None || listing.entries[0].type != type) return std::nullopt;
  return std::string(listing.view(listing.entries[0].target));
}

std::optional<FileState> stateOf(const OpenRoot& root, const std::string& path) {
  std::unique_ptr<OpenFile> file;
  if (platform::openFile(root, path, file) != Error::None) return std::nullopt;
  return file->opened;
}

// `before` is the copy's state from before the rename, which has changed its ctime.
Error checkKeeper(const OpenRoot& root, const OpenRoot& keeperRoot, const Keeper& keeper,
                  const std::string& asidePath, const Entry& copy,
                  const std::optional<FileState>& before) {
  // A share's client may still find the keeper under its old name, so the new one is tried too.
  const std::string keeperAside = withAsideSuffix(keeper.path);
  if (keeperAside != asidePath && findAs(keeperRoot, keeperAside, copy.type))
    return Error::KeeperGone;

  const std::optional<std::string> target = findAs(keeperRoot, keeper.path, copy.type);
  if (!target) return Error::KeeperGone;
  if (copy.type == Type::Symlink && target != findAs(root, asidePath, copy.type)) {
    return Error::KeeperDiffers;
  }
  if (copy.type != Type::File) return Error::None;

  if (before) {
    const std::optional<FileState> kept = stateOf(keeperRoot, keeper.path);
    if (kept && versionOfPair(*before, *kept) == keeper.version) return Error::None;
  }

  const Error error =
      compareAcross(root, keeperRoot, {asidePath, keeper.path, copy.size, 0, copy.size}).error;
  if (error == Error::SameFile && copy.links > 1) return Error::None;
  if (error == Error::SameFile || error == Error::NotFound) return Error::KeeperGone;
  return error == Error::Differs || error == Error::Unstable ? Error::KeeperDiffers : error;
}

// For an original that a move has copied. Its keeper is a new file, so that needs no proof while
// both are as they were when they were compared. A folder is empty by now, and only needs a
// counterpart.
bool isAsMoved(const OpenRoot& root, const OpenRoot& keeperRoot, const Keeper& keeper,
               const std::string& path, Type type) {
  if (type == Type::Directory) return findAs(keeperRoot, keeper.path, type).has_value();
  if (type != Type::File || keeper.version.empty()) return false;

  const std::optional<FileState> kept = stateOf(keeperRoot, keeper.path);
  const std::optional<FileState> original = stateOf(root, path);
  return kept && original && versionOfPair(*original, *kept) == keeper.version;
}

}  // namespace

std::string pathOf(const KnownFolder& folder, const std::string& name) {
  return folder.path.empty() ? name : folder.path + '/' + name;
}

Error deleteCopy(const OpenRoot& root, const KnownFolder& folder, const KnownEntry& copy,
                 const Entry& now, const FolderActions& actions) {
  const Keeper& keeper = *copy.keeper;
  std::unique_ptr<OpenRoot> ownRoot;
  if (!keeper.root.empty()) {
    if (platform::openRoot(keeper.root, ownRoot) != Error::None) return Error::KeeperGone;
    if (isAsMoved(root, *ownRoot, keeper, pathOf(folder, copy.name), copy.type))
      return actions.remove(copy.name);
  }

  const bool maySkipComparing = now.size > kAlwaysComparedBytes && !keeper.version.empty();
  const auto before = maySkipComparing ? stateOf(root, pathOf(folder, copy.name)) : std::nullopt;

  const std::string aside = withAsideSuffix(copy.name);
  Error error = actions.renameWithoutReplacing(copy.name, aside);
  if (error != Error::None) return error;

  error = checkKeeper(root, ownRoot ? *ownRoot : root, keeper, pathOf(folder, aside), now, before);
  if (error == Error::None) error = actions.remove(aside);
  if (error == Error::None) return error;

  return actions.renameWithoutReplacing(aside, copy.name) == Error::None ? error : Error::LeftAside;
}

}  // namespace dirscope
