// The calls of sys/xattr.h, which the cross-compiler's headers lack.
#pragma once

#include <sys/types.h>

#include <cstdint>

extern "C" {
ssize_t flistxattr(int descriptor, char* names, size_t size, int options);
ssize_t fgetxattr(int descriptor, const char* name, void* value, size_t size, uint32_t position,
                  int options);
int fsetxattr(int descriptor, const char* name, const void* value, size_t size, uint32_t position,
              int options);
}
