// What Linux and macOS have in common. posix.cc also implements their shared part of platform.h.
#pragma once

#include <sys/stat.h>

#include <string>
#include <string_view>
#include <utility>

#include "../core/platform.h"

namespace dirscope::posix {

// An open descriptor, or the reason why there is none.
class Descriptor {
 public:
  // Takes the result of a call such as `openat`, and `errno` if that failed.
  explicit Descriptor(int number);
  Descriptor(Descriptor&& other) noexcept;
  Descriptor& operator=(Descriptor&& other) noexcept;
  ~Descriptor();

  explicit operator bool() const { return number_ >= 0; }
  int get() const { return number_; }
  int release() { return std::exchange(number_, -1); }
  int failure() const { return failure_; }

 private:
  int number_;
  int failure_;
};

Error toError(int errorNumber);
Type typeFromMode(unsigned mode);
void copyStat(const struct stat& status, Entry& entry);

// The path may be longer than PATH_MAX, here and below.
Descriptor openBelow(const OpenRoot& root, const std::string& path, int flags, bool followLinks);

// Opens a folder for reading.
Descriptor openFolder(const OpenRoot& root, const std::string& path, bool followLinks);

// Opens a folder only to reach its entries by name, following no link.
Descriptor openToTraverse(const OpenRoot& root, const std::string& path);

// Opens one name at a time with O_NOFOLLOW. It is slower than one call for the whole path, but
// works on every system.
Descriptor openStepwise(int from, const std::string& path, int flags);

// Adds an entry with a directory record's name, type and inode, unless it is "." or "..".
void addName(Listing& listing, std::string_view name, unsigned char direntType, uint64_t inode);

// Always false for a file, since on overlayfs a file may show the device of a layer.
bool isOnAnotherDevice(int folder, const Entry& entry);

void readTargets(int folder, const ReadOptions& options, Progress& progress, Listing& listing);

// Each system's own file supplies these two.

// Opens a path shorter than PATH_MAX, failing if any part of it is a link.
Descriptor openWithoutLinks(int from, const std::string& path, int flags);

// Stats one name, or with an empty name the folder itself. Returns 0, or an error number.
int statOne(int folder, const char* name, bool follow, const ReadOptions& options, Entry& entry);

}  // namespace dirscope::posix
