// The whole test framework for the C++ programs here.
#pragma once

#include <cstdio>
#include <cstdlib>

#define CHECK(condition)                                                           \
  do {                                                                             \
    if (!(condition)) {                                                            \
      std::fprintf(stderr, "%s:%d: not so: %s\n", __FILE__, __LINE__, #condition); \
      std::abort();                                                                \
    }                                                                              \
  } while (false)

void testMacosRecords();
void testWindowsChanges();
void testWindowsRecords();
void testWindowsText();
void testReading(const char* folder);
void testWatcher(const char* folder);
void testConcurrency();
void testPool();
void testNtfsFuzz(const char* imagePath, unsigned rounds);
