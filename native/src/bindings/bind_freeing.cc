// The functions of freeing.h for JavaScript. Each takes an absolute path, works on one of libuv's
// threads, and returns a promise.
#include <algorithm>
#include <functional>

#include "../core/freeing.h"
#include "bindings.h"
#include "task.h"

namespace dirscope {
namespace {

// A task that first opens a root.
template <typename Result>
struct RootTask {
  // The root is null if it could not be opened, and the error then says why.
  using Work = std::function<Result(const OpenRoot* root, Error error)>;

  static Napi::Value start(Napi::Value rootPath, Work work,
                           typename Task<Result>::Convert convert) {
    auto openAndWork = [path = toBytes(rootPath), work = std::move(work)] {
      std::unique_ptr<OpenRoot> root;
      const Error error = platform::openRoot(path, root);
      return work(root.get(), error);
    };
    return Task<Result>::start(rootPath.Env(), std::move(openAndWork), convert);
  }
};

template <typename Item, typename Convert>
std::vector<Item> toVector(Napi::Value value, Convert convert) {
  const auto array = value.As<Napi::Array>();
  std::vector<Item> items;
  for (uint32_t at = 0, count = array.Length(); at < count; at++) {
    const Napi::HandleScope scope(value.Env());
    items.push_back(convert(array.Get(at).As<Napi::Object>()));
  }
  return items;
}

KnownEntry toEntry(Napi::Object object) {
  bool isLossless = false;
  KnownEntry entry;
  entry.name = toBytes(object.Get("name"));
  entry.type = static_cast<Type>(object.Get("type").ToNumber().Uint32Value());
  entry.device = object.Get("device").ToNumber().Uint32Value();
  entry.inode = object.Get("inode").As<Napi::BigInt>().Uint64Value(&isLossless);
  entry.size = static_cast<uint64_t>(object.Get("size").ToNumber().Int64Value());
  entry.modified = object.Get("modified").ToNumber();

  if (const Napi::Value value = object.Get("keeper"); value.IsObject()) {
    const auto keeper = value.As<Napi::Object>();
    entry.keeper = {toBytes(keeper.Get("path")), toBytes(keeper.Get("version")), {}};
    if (keeper.Get("root").IsObject()) entry.keeper->root = toBytes(keeper.Get("root"));
  }
  return entry;
}

KnownFolder toFolder(Napi::Object object) {
  KnownFolder folder;
  folder.path = toBytes(object.Get("path"));
  if (object.Get("self").IsObject()) folder.self = toEntry(object.Get("self").As<Napi::Object>());
  folder.entries = toVector<KnownEntry>(object.Get("entries"), toEntry);
  return folder;
}

Napi::Value fromErrors(Napi::Env env, const std::vector<Error>& errors) {
  auto array = Napi::Uint8Array::New(env, errors.size());
  for (size_t at = 0; at < errors.size(); at++) array[at] = static_cast<uint8_t>(errors[at]);
  return array;
}

Napi::Value fromExtents(Napi::Env env, const std::vector<Extent>& extents) {
  auto array = Napi::Array::New(env, extents.size());
  for (uint32_t at = 0; at < extents.size(); at++) {
    auto extent = Napi::Object::New(env);
    extent["kind"] = static_cast<double>(extents[at].kind);
    extent["start"] = static_cast<double>(extents[at].start);
    extent["length"] = static_cast<double>(extents[at].length);
    array[at] = extent;
  }
  return array;
}

Napi::Value fromBlocks(Napi::Env env, const std::vector<FileBlocks>& files) {
  auto array = Napi::Array::New(env, files.size());
  for (uint32_t at = 0; at < files.size(); at++) {
    if (!files[at].isKnown) continue;

    auto blocks = Napi::Object::New(env);
    blocks["links"] = static_cast<double>(files[at].links);
    blocks["extents"] = fromExtents(env, files[at].extents);
    array[at] = blocks;
  }
  return array;
}

Napi::Value fromFacts(Napi::Env env, const VolumeFacts& facts) {
  auto object = Napi::Object::New(env);
  const auto setIfKnown = [&](const char* name, double bytes) {
    if (!std::isnan(bytes)) object[name] = bytes;
  };
  setIfKnown("freeExtents", facts.freeExtents);
  setIfKnown("fileTable", facts.fileTable);
  setIfKnown("reservedStorage", facts.reservedStorage);
  setIfKnown("ownUsed", facts.ownUsed);
  setIfKnown("recycleBinUsed", facts.recycleBinUsed);
  setIfKnown("recycleBinLimit", facts.recycleBinLimit);
  setIfKnown("recycleBinPolicyLimit", facts.recycleBinPolicyLimit);
  return object;
}

Napi::Value deleteEntries(const Napi::CallbackInfo& info) {
  auto work = [folders = toVector<KnownFolder>(info[1], toFolder)](auto root, Error error) {
    std::vector<Error> results;
    for (const KnownFolder& folder : folders) {
      if (root) platform::deleteEntries(*root, folder, results);
      if (!root) results.insert(results.end(), folder.entries.size(), error);
    }
    return results;
  };
  return RootTask<std::vector<Error>>::start(info[0], std::move(work), fromErrors);
}

Napi::Value renameWithoutReplacing(const Napi::CallbackInfo& info) {
  auto work = [from = toBytes(info[0]), to = toBytes(info[1])] {
    return platform::renameWithoutReplacing(from, to);
  };
  const auto convert = [](Napi::Env env, const Error& error) -> Napi::Value {
    return Napi::Number::New(env, static_cast<double>(error));
  };
  return Task<Error>::start(info.Env(), std::move(work), convert);
}

Napi::Value inspectFiles(const Napi::CallbackInfo& info) {
  auto work = [folders = toVector<KnownFolder>(info[1], toFolder)](auto root, Error) {
    std::vector<FileBlocks> results;
    for (const KnownFolder& folder : folders) {
      if (root) platform::inspectFiles(*root, folder, results);
    }
    return results;
  };
  return RootTask<std::vector<FileBlocks>>::start(info[0], std::move(work), fromBlocks);
}

Napi::Value volumeFacts(const Napi::CallbackInfo& info) {
  const auto work = [](auto root, Error) {
    return root ? platform::volumeFacts(*root) : VolumeFacts{};
  };
  return RootTask<VolumeFacts>::start(info[0], work, fromFacts);
}

#ifndef __linux__
Napi::Value fromBoolean(Napi::Env env, const bool& answer) {
  return Napi::Boolean::New(env, answer);
}

Napi::Value hasLockedEntry(const Napi::CallbackInfo& info) {
  auto work = [folders = toVector<KnownFolder>(info[1], toFolder)](auto root, Error) {
    const auto isLocked = [&](const KnownFolder& folder) {
      return platform::hasLockedEntry(*root, folder);
    };
    return root && std::any_of(folders.begin(), folders.end(), isLocked);
  };
  return RootTask<bool>::start(info[0], std::move(work), fromBoolean);
}

Napi::Value fromTrashing(Napi::Env env, const Trashing& trashing) {
  auto object = Napi::Object::New(env);
  object["error"] = static_cast<double>(trashing.error);
  object["place"] = Napi::Buffer<char>::Copy(env, trashing.place.data(), trashing.place.size());
  return object;
}

Napi::Value moveToTrash(const Napi::CallbackInfo& info) {
  auto work = [path = toBytes(info[0])] { return platform::moveToTrash(path); };
  return Task<Trashing>::start(info.Env(), std::move(work), fromTrashing);
}
#endif

#ifdef __APPLE__
Napi::Value isSyncRoot(const Napi::CallbackInfo& info) {
  const auto work = [](auto root, Error) { return root && platform::isSyncRoot(*root); };
  return RootTask<bool>::start(info[0], work, fromBoolean);
}
#endif

#ifdef _WIN32
// This reads only the registry, so it takes no root and answers at once.
Napi::Value registeredSyncRoots(const Napi::CallbackInfo& info) {
  const auto fromBytes = [&](const std::string& bytes) {
    return Napi::Buffer<char>::Copy(info.Env(), bytes.data(), bytes.size());
  };
  auto array = Napi::Array::New(info.Env());
  for (const SyncRoot& root : platform::registeredSyncRoots()) {
    auto object = Napi::Object::New(info.Env());
    object["path"] = fromBytes(root.path);
    object["service"] = fromBytes(root.service);
    array[array.Length()] = object;
  }
  return array;
}

Napi::Value hasSeekPenalty(const Napi::CallbackInfo& info) {
  const auto work = [](auto root, Error) { return root && platform::hasSeekPenalty(*root); };
  return RootTask<bool>::start(info[0], work, fromBoolean);
}
#else
Napi::Value blockUnit(const Napi::CallbackInfo& info) {
  const auto work = [](auto root, Error) { return root ? platform::blockUnit(*root) : 0; };
  const auto convert = [](Napi::Env env, const double& bytes) -> Napi::Value {
    return Napi::Number::New(env, bytes);
  };
  return RootTask<double>::start(info[0], work, convert);
}
#endif

Napi::Value openWithoutMounts(const Napi::CallbackInfo& info) {
  const auto work = [](auto root, Error) { return root ? platform::openWithoutMounts(*root) : -1; };
  const auto convert = [](Napi::Env env, const int& descriptor) -> Napi::Value {
    return Napi::Number::New(env, descriptor);
  };
  return RootTask<int>::start(info[0], work, convert);
}

}  // namespace

Napi::Object defineFreeing(Napi::Env env) {
  auto functions = Napi::Object::New(env);
  functions["deleteEntries"] = Napi::Function::New<deleteEntries>(env);
  functions["renameWithoutReplacing"] = Napi::Function::New<renameWithoutReplacing>(env);
  functions["inspectFiles"] = Napi::Function::New<inspectFiles>(env);
  functions["volumeFacts"] = Napi::Function::New<volumeFacts>(env);
  functions["openWithoutMounts"] = Napi::Function::New<openWithoutMounts>(env);
#ifndef __linux__
  functions["hasLockedEntry"] = Napi::Function::New<hasLockedEntry>(env);
  functions["moveToTrash"] = Napi::Function::New<moveToTrash>(env);
#endif
#ifdef __APPLE__
  functions["isSyncRoot"] = Napi::Function::New<isSyncRoot>(env);
#endif
#ifdef _WIN32
  functions["registeredSyncRoots"] = Napi::Function::New<registeredSyncRoots>(env);
  functions["hasSeekPenalty"] = Napi::Function::New<hasSeekPenalty>(env);
#else
  functions["blockUnit"] = Napi::Function::New<blockUnit>(env);
#endif
  return functions;
}

}  // namespace dirscope
