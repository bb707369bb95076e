// Preloaded into a test's process, this makes the kernel look older. With OLD_STATX=refused, statx
// fails as it does in some containers. Otherwise it lacks the mount attribute, as before Linux 5.8.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>

long syscall(long number, ...) {
  long values[6];
  va_list list;
  va_start(list, number);
  for (int at = 0; at < 6; at++) values[at] = va_arg(list, long);
  va_end(list);

  if (number == SYS_statx && strcmp(getenv("OLD_STATX"), "refused") == 0) {
    errno = EPERM;
    return -1;
  }

  long (*real)(long, ...) = dlsym(RTLD_NEXT, "syscall");
  long result = real(number, values[0], values[1], values[2], values[3], values[4], values[5]);
  if (number == SYS_statx && result == 0) {
    struct statx* status = (struct statx*)values[4];
    status->stx_attributes &= ~STATX_ATTR_MOUNT_ROOT;
    status->stx_attributes_mask &= ~STATX_ATTR_MOUNT_ROOT;
  }
  return result;
}
