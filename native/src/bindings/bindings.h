// The classes that JavaScript sees. native/backends/addon/backend.ts holds their types.
#pragma once

#include <napi.h>

#include <memory>
#include <string>

#include "../core/folder_watcher.h"

namespace dirscope {

Napi::Function defineRoot(Napi::Env env);
Napi::Function defineReader(Napi::Env env);
Napi::Function defineFolderWatcher(Napi::Env env);
Napi::Function defineTreeWatcher(Napi::Env env);  // Only on Windows.
Napi::Object defineFreeing(Napi::Env env);
Napi::Object defineContents(Napi::Env env);
Napi::Object defineCopying(Napi::Env env);

// Takes an instance of the FolderWatcher class. Null once that is closed.
std::shared_ptr<FolderWatcher> unwrapFolderWatcher(Napi::Value object);

inline std::string toBytes(Napi::Value value) {
  const auto array = value.As<Napi::Uint8Array>();
  return {array.Data(), array.Data() + array.ElementLength()};
}

inline Napi::Uint32Array toArray(Napi::Env env, const std::vector<uint32_t>& numbers) {
  auto array = Napi::Uint32Array::New(env, numbers.size());
  std::copy(numbers.begin(), numbers.end(), array.Data());
  return array;
}

}  // namespace dirscope
