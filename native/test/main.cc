#include "check.h"

// Takes the folder that sanitizers.test.ts has made.
int main(int count, char** arguments) {
  CHECK(count == 2);
  testMacosRecords();
  testWindowsChanges();
  testWindowsRecords();
  testWindowsText();
  testReading(arguments[1]);
  testWatcher(arguments[1]);
  testPool();
  std::puts("passed");
}
