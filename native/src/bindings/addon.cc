// The addon's entry point.
#include "bindings.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace dirscope {
namespace {

// Once a large block has been freed, glibc keeps all blocks of that size when they are freed. Each
// thread would then hold on to the memory of the largest folder that it has read.
void returnLargeBlocks(const Napi::CallbackInfo&) {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 128 * 1024);
#endif
}

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  platform::pinLibrary();
  exports["name"] = platform::name();
  exports["returnLargeBlocks"] = Napi::Function::New<returnLargeBlocks>(env);
  exports["Root"] = defineRoot(env);
  exports["freeing"] = defineFreeing(env);
  exports["contents"] = defineContents(env);
  exports["copying"] = defineCopying(env);
  exports["Reader"] = defineReader(env);
  exports["FolderWatcher"] = defineFolderWatcher(env);
#ifdef _WIN32
  exports["TreeWatcher"] = defineTreeWatcher(env);
#endif
  return exports;
}

}  // namespace

NODE_API_MODULE(dirscope, initialize)

}  // namespace dirscope
