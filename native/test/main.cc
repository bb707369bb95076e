#include "check.h"

// Takes the folder and the NTFS image that sanitizers.test.ts has made, and how often to damage
// that.
int main(int count, char** arguments) {
  CHECK(count == 4);
  testMacosRecords();
  testWindowsChanges();
  testWindowsRecords();
  testWindowsText();
  testReading(arguments[1]);
  testWatcher(arguments[1]);
  testConcurrency();
  testPool();
  testNtfsFuzz(arguments[2], static_cast<unsigned>(std::atoi(arguments[3])));
  std::puts("passed");
}
