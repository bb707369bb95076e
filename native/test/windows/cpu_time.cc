// A program for Windows: the pool's measure of load must count work, and not waiting.
#include <cstdio>
#include <thread>

#include "../../src/core/concurrency.h"
#include "../../src/core/platform.h"
#include "../check.h"

size_t dirscope::platform::descriptorLimit() { return 1000; }

int main() {
  using dirscope::processCpuSeconds;

  const double start = processCpuSeconds();
  std::this_thread::sleep_for(std::chrono::milliseconds(400));
  CHECK(processCpuSeconds() - start < 0.2);

  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(20);
  while (processCpuSeconds() - start < 0.25) CHECK(std::chrono::steady_clock::now() < deadline);
  std::puts("passed");
}
