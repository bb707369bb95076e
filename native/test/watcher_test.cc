#include <unistd.h>

#include <thread>
#include <utility>

#include "../src/core/reading.h"
#include "check.h"

using namespace dirscope;

void testWatcher(const char* folder) {
  std::atomic<int> wakes{0};
  ReadConfig config;
  config.root = std::make_shared<LazyRoot>(folder);
  config.watcher = platform::createFolderWatcher([&] { wakes++; });
  FolderWatcher& watcher = *config.watcher;

  const auto watch = [&](const char* path, uint32_t key) {
    Progress progress;
    Listing listing;
    config.read({path, true, key}, progress, listing);
    return listing.isWatched && listing.self->type == Type::Directory;
  };
  const auto nextChanges = [&] {
    while (wakes.exchange(0) == 0) std::this_thread::yield();
    return watcher.take().keys;
  };

  // One folder may have two keys, as with a bind mount.
  CHECK(watch("", 1) && watch("many", 2) && watch("many", 7));
  CHECK(!watch("link", 3) && !watch("missing", 4));
  CHECK(unlink((std::string(folder) + "/many/file1").c_str()) == 0);
  CHECK((nextChanges() == std::vector<uint32_t>{2, 7}));

  // The key that is left hears that its watch has gone.
  watcher.remove(2);
  CHECK(nextChanges() == std::vector<uint32_t>{7});

  watcher.close();
  const std::weak_ptr<FolderWatcher> closed = std::exchange(config.watcher, nullptr);
  while (!closed.expired()) std::this_thread::yield();
}
