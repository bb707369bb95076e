// Preloaded, this counts the names in all paths that openat2 is asked to resolve. It prints that
// number to standard error when the process ends.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdarg.h>
#include <stdio.h>

static const long kOpenat2 = 437;
static _Atomic long names;

long syscall(long number, ...) {
  long values[6];
  va_list list;
  va_start(list, number);
  for (int at = 0; at < 6; at++) values[at] = va_arg(list, long);
  va_end(list);

  if (number == kOpenat2) {
    names++;
    for (const char* next = (const char*)values[1]; *next; next++) names += *next == '/';
  }
  long (*real)(long, ...) = dlsym(RTLD_NEXT, "syscall");
  return real(number, values[0], values[1], values[2], values[3], values[4], values[5]);
}

__attribute__((destructor)) static void report(void) { fprintf(stderr, "%ld\n", (long)names); }
