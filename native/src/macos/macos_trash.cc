// Moving an entry to the trash through Foundation's NSFileManager, which tells where it went. The
// cross-compiler has no frameworks, so Foundation is loaded at run time and called through the
// Objective-C runtime.
#include <dlfcn.h>

#include <cstring>
#include <utility>

#include "../core/freeing.h"

namespace dirscope {
namespace {

using Object = void*;
using Selector = void*;
// BOOL is a signed char on x64 and a bool on arm64. Either is one byte, and NO is 0.
using Bool = signed char;

class Runtime {
 public:
  bool isLoaded() const { return getClass_ && getSelector_ && send_ && pushPool_ && popPool_; }

  Object classNamed(const char* name) const { return getClass_(name); }

  // objc_msgSend must be called with the method's own signature. A message to null gives 0.
  template <typename Result = Object, typename... Arguments>
  Result send(Object receiver, const char* method, Arguments... arguments) const {
    const auto call = reinterpret_cast<Result (*)(Object, Selector, Arguments...)>(send_);
    return call(receiver, getSelector_(method), arguments...);
  }

  // The objects that methods return live for as long as this does.
  auto autoreleasePool() const {
    return std::unique_ptr<void, void (*)(void*)>(pushPool_(), popPool_);
  }

 private:
  // This also finds what lies in the libraries that Foundation depends on, as the runtime does.
  template <typename Pointer>
  Pointer find(const char* name) const {
    return foundation_ ? reinterpret_cast<Pointer>(dlsym(foundation_, name)) : nullptr;
  }

  void* const foundation_ =
      dlopen("/System/Library/Frameworks/Foundation.framework/Foundation", RTLD_LAZY);
  Object (*const getClass_)(const char*) = find<Object (*)(const char*)>("objc_getClass");
  Selector (*const getSelector_)(const char*) = find<Selector (*)(const char*)>("sel_registerName");
  void* const send_ = find<void*>("objc_msgSend");
  void* (*const pushPool_)() = find<void* (*)()>("objc_autoreleasePoolPush");
  void (*const popPool_)(void*) = find<void (*)(void*)>("objc_autoreleasePoolPop");
};

// Takes an NSError. The numbers are from FoundationErrors.h.
Error errorOf(const Runtime& runtime, Object failure) {
  static constexpr std::pair<long, Error> kErrors[] = {
      {4, Error::NotFound},        // NSFileNoSuchFileError
      {257, Error::AccessDenied},  // NSFileReadNoPermissionError
      {260, Error::NotFound},      // NSFileReadNoSuchFileError
      {513, Error::AccessDenied},  // NSFileWriteNoPermissionError
      {640, Error::NoSpace},       // NSFileWriteOutOfSpaceError
      {642, Error::ReadOnly},      // NSFileWriteVolumeReadOnlyError
      {3072, Error::Cancelled},    // NSUserCancelledError
      {3328, Error::NoTrash},      // NSFeatureUnsupportedError
  };
  const char* domain = runtime.send<const char*>(runtime.send(failure, "domain"), "UTF8String");
  if (!domain || std::strcmp(domain, "NSCocoaErrorDomain") != 0) return Error::Unknown;

  const long code = runtime.send<long>(failure, "code");
  for (const auto& [known, error] : kErrors) {
    if (known == code) return error;
  }
  return Error::Unknown;
}

}  // namespace

Trashing platform::moveToTrash(const std::string& path) {
  static const Runtime runtime;
  if (!runtime.isLoaded()) return {Error::NoTrash, {}};
  const auto pool = runtime.autoreleasePool();

  // A URL that is not a folder's has no slash at its end, which would lead through a link.
  const Object url =
      runtime.send(runtime.classNamed("NSURL"),
                   "fileURLWithFileSystemRepresentation:isDirectory:relativeToURL:", path.c_str(),
                   Bool{0}, Object{});
  if (!url) return {Error::Unknown, {}};

  Object inTrash = nullptr;
  Object failure = nullptr;
  const Object manager = runtime.send(runtime.classNamed("NSFileManager"), "defaultManager");
  const char* const method = "trashItemAtURL:resultingItemURL:error:";
  if (!runtime.send<Bool>(manager, method, url, &inTrash, &failure)) {
    return {errorOf(runtime, failure), {}};
  }

  const char* place = runtime.send<const char*>(inTrash, "fileSystemRepresentation");
  return {Error::None, place ? place : ""};
}

}  // namespace dirscope
