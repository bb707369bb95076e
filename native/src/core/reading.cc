#include "reading.h"

#include <chrono>
#include <new>
#include <thread>

#include "shortcut.h"
#include "summing.h"

namespace dirscope {
namespace {

// Retry when out of descriptors, since other threads will soon close theirs.
constexpr int kDescriptorRetries = 200;
constexpr std::chrono::milliseconds kDescriptorWait{5};

// A folder that has vanished since it was listed gets no description.
void describeSelf(const OpenRoot& root, const std::string& path, const ReadOptions& options,
                  Listing& listing) {
  Listing described;
  if (platform::describe(root, path, options, described) != Error::None) return;

  listing.self = described.entries.front();
  listing.self->name = listing.self->target = {};
}

void applyPrefilter(const std::vector<std::string>& texts, Listing& listing) {
  for (const std::string& text : texts) {
    for (Entry& entry : listing.entries) {
      if (listing.view(entry.name).find(text) != std::string::npos) entry.flags |= kMayBeExcluded;
    }
  }
}

void arrange(const ReadConfig& config, Listing& listing) {
  if (config.self) return;

  applyPrefilter(config.prefilter, listing);
  if (config.summed) sumPlainFiles(listing);
  if (config.sorted) sortInTreeOrder(listing, config.lowerCase);
}

Error readFromTable(const ReadConfig& config, const Target& target, Progress& progress,
                    Listing& listing) {
  if (Error error = config.table->load(progress); error != Error::None) return error;

  const ntfs::Table& table = config.table->loaded();
  if (!config.self) return table.readFolder(target.path, config.options, listing);
  if (!target.path.empty()) return Error::Unknown;

  table.describeRoot(listing);
  return Error::None;
}

Error readFromSystem(const ReadConfig& config, const Target& target, Progress& progress,
                     Listing& listing) {
  if (Error error = config.root->open(); error != Error::None) return error;

  const OpenRoot& top = *config.root->opened();
  const auto [root, path] = target.shortcut && !config.options.followLinks
                                ? target.shortcut->to(top, target.path, target.sharedBytes)
                                : Shortcut::Way{top, target.path};
  if (config.self) return platform::describe(root, path, config.options, listing);

  // The watch comes first, so that each change is either in the listing or reported later.
  if (config.watcher && target.watchKey != 0) {
    listing.isWatched = config.watcher->add(root, path, target.watchKey);
  }

  ReadOptions options = config.options;
  options.mayDownload = target.mayDownload;
  const Error error = platform::readFolder(root, path, options, progress, listing);
  if (progress.cancelled()) return Error::Cancelled;
  if (error != Error::None) return error;

  if (target.withSelf) describeSelf(root, path, config.options, listing);
  return Error::None;
}

Error attempt(const ReadConfig& config, const Target& target, Progress& progress,
              Listing& listing) try {
  if (config.table && (target.mayUseTable || !config.root)) {
    const Error error = readFromTable(config, target, progress, listing);
    if (error == Error::None) arrange(config, listing);
    const bool hadRepeats = ntfs::dropRepeatedNames(listing);

    // What a drive's table lacks, or has caught in mid-change, is listed as usual.
    if (!config.root || (error == Error::None && !hadRepeats)) return error;
    listing.clear();
  }

  const Error error = readFromSystem(config, target, progress, listing);
  if (error == Error::None) arrange(config, listing);
  return error;
} catch (const std::bad_alloc&) {
  return Error::OutOfMemory;
}

}  // namespace

Error LazyRoot::open() {
  if (isOpen_) return Error::None;

  std::lock_guard lock(opening_);
  if (isOpen_) return Error::None;

  const Error error = platform::openRoot(path_, opened_);
  isOpen_ = error == Error::None;
  return error;
}

void ReadConfig::read(const Target& target, Progress& progress, Listing& listing) const {
  for (int retries = 0;; retries++) {
    listing.clear();
    const Error error = attempt(*this, target, progress, listing);
    if (error == Error::None) return;

    if (error != Error::TooManyOpenFiles || retries == kDescriptorRetries || !progress.advance()) {
      listing.clear();
      listing.error = error;
      return;
    }
    std::this_thread::sleep_for(kDescriptorWait);
  }
}

}  // namespace dirscope
