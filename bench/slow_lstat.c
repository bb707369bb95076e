// Preloaded into bindfs, this makes a slow disk of it: each lstat takes 2 ms longer.
#define _GNU_SOURCE
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

int lstat64(const char* path, struct stat64* status) {
  usleep(2000);
  return fstatat64(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);
}

// What a program calls in its place if it was built for glibc before 2.33.
int __lxstat64(int version, const char* path, struct stat64* status) {
  return lstat64(path, status);
}
