#include "../src/core/reading.h"

#include "../src/core/batch.h"
#include "../src/posix/posix.h"
#include "check.h"

using namespace dirscope;

void testReading(const char* folder) {
  ReadConfig config;
  config.root = std::make_shared<LazyRoot>(folder);
  config.options.threads = 4;
  Progress progress;

  // One listing serves for all reads, as it does on a thread of the pool.
  Listing listing;
  Batch batch;
  const auto read = [&](const char* path) {
    config.read({path}, progress, listing);
    batch.add({}, listing);
    return batch.reads.back();
  };

  CHECK(read("").count == 4 && batch.names == "manya2A10link" && batch.targets == "many");
  CHECK(batch.entries[1].size == 2 && batch.entries[3].target.end() == 4);
  batch.clear();

  // Large enough for threads to share its stats.
  CHECK(read("many").count == 9000);
  CHECK(batch.names.substr(batch.entries.back().name.start) == "file8999");
  for (const Entry& entry : batch.entries) CHECK(entry.type == Type::File && entry.links == 1);

  CHECK(read("link").error != Error::None);
  CHECK(read("missing").error == Error::NotFound && batch.entries.size() == 9000);

  config.summed = true;
  CHECK(read("").count == 2 && batch.entries.back().type == Type::Sum);
  CHECK(batch.entries.back().links == 3 && batch.entries.back().size == 2 + 10 + 4);

  // The way of kernels without openat2.
  const int root = config.root->opened()->descriptor;
  CHECK(posix::openStepwise(root, "many/file1", 0) && !posix::openStepwise(root, "link/file1", 0));

  progress.cancel();
  CHECK(read("many").error == Error::Cancelled);
}
