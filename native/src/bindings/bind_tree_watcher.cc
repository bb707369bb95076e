// Built only for Windows.
#include "../windows/windows_watcher.h"
#include "bindings.h"
#include "waker.h"

namespace dirscope {
namespace {

class TreeWatcherObject : public Napi::ObjectWrap<TreeWatcherObject> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "TreeWatcher",
                       {InstanceMethod<&TreeWatcherObject::isReliable>("isReliable"),
                        InstanceMethod<&TreeWatcherObject::take>("take"),
                        InstanceMethod<&TreeWatcherObject::close>("close")});
  }

  explicit TreeWatcherObject(const Napi::CallbackInfo& info)
      : ObjectWrap(info),
        waker_(info[1].As<Napi::Function>()),
        watcher_(windows::watchTree(toBytes(info[0]), waker_.callback())) {
    if (!watcher_) {
      waker_.release();
      throw Napi::Error::New(info.Env(), "The folder cannot be watched.");
    }
    waker_.closeOnShutdown(watcher_);
  }

 private:
  Napi::Value isReliable(const Napi::CallbackInfo& info) {
    return Napi::Boolean::New(info.Env(), watcher_ && watcher_->isReliable());
  }

  Napi::Value take(const Napi::CallbackInfo& info) {
    const auto changed = watcher_ ? watcher_->take() : windows::ChangedFolders{};

    auto folders = Napi::Array::New(info.Env());
    uint32_t count = 0;
    for (const std::string& path : changed.paths) {
      auto bytes = Napi::Uint8Array::New(info.Env(), path.size());
      std::copy(path.begin(), path.end(), bytes.Data());
      folders.Set(count++, bytes);
    }

    auto result = Napi::Object::New(info.Env());
    result["folders"] = folders;
    result["hasOverflowed"] = changed.hasOverflowed;
    return result;
  }

  void close(const Napi::CallbackInfo&) {
    if (!watcher_) return;
    watcher_->close();
    watcher_.reset();
    waker_.release();
  }

  Waker waker_;
  std::shared_ptr<windows::TreeWatcher> watcher_;
};

}  // namespace

Napi::Function defineTreeWatcher(Napi::Env env) { return TreeWatcherObject::define(env); }

}  // namespace dirscope
