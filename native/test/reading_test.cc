#include "../src/reading.h"

#include "../src/posix.h"
#include "check.h"

using namespace dirscope;

void testReading(const char* folder) {
  Reading reading;
  reading.root = std::make_shared<Root>(folder);
  reading.options.threads = 4;
  Progress progress;

  const Listing top = reading.read("", progress);
  std::string names;
  for (const Entry& entry : top.entries) names.append(top.view(entry.name)).push_back(' ');
  CHECK(names == "many a2 A10 link ");
  CHECK(top.entries[1].size == 2 && top.view(top.entries[3].target) == "many");

  // Large enough for threads to share its stats.
  const Listing many = reading.read("many", progress);
  CHECK(many.entries.size() == 9000 && many.view(many.entries.back().name) == "file8999");
  for (const Entry& entry : many.entries) CHECK(entry.type == Type::File && entry.links == 1);

  CHECK(reading.read("link", progress).error != Error::None);
  CHECK(reading.read("missing", progress).error == Error::NotFound);

  // The way of kernels without openat2.
  const int root = reading.root->opened()->descriptor;
  CHECK(posix::openStepwise(root, "many/file1", 0) && !posix::openStepwise(root, "link/file1", 0));

  progress.cancel();
  CHECK(reading.read("many", progress).error == Error::Cancelled);
}
