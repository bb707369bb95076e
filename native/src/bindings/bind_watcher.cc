#include "bindings.h"
#include "waker.h"

namespace dirscope {
namespace {

class FolderWatcherObject : public Napi::ObjectWrap<FolderWatcherObject> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "FolderWatcher",
                       {InstanceMethod<&FolderWatcherObject::remove>("remove"),
                        InstanceMethod<&FolderWatcherObject::take>("take"),
                        InstanceMethod<&FolderWatcherObject::close>("close")});
  }

  explicit FolderWatcherObject(const Napi::CallbackInfo& info)
      : ObjectWrap(info),
        waker_(info[0].As<Napi::Function>()),
        watcher_(platform::createFolderWatcher(waker_.callback())) {
    if (!watcher_) {
      waker_.release();
      throw Napi::Error::New(info.Env(), "Folders cannot be watched.");
    }
    waker_.closeOnShutdown(watcher_);
  }

  std::shared_ptr<FolderWatcher> watcher() const { return watcher_; }

 private:
  void remove(const Napi::CallbackInfo& info) {
    if (watcher_) watcher_->remove(info[0].ToNumber());
  }

  Napi::Value take(const Napi::CallbackInfo& info) {
    const FolderChanges changes = watcher_ ? watcher_->take() : FolderChanges{};

    auto result = Napi::Object::New(info.Env());
    result["keys"] = toArray(info.Env(), changes.keys);
    result["hasOverflowed"] = changes.hasOverflowed;
    return result;
  }

  void close(const Napi::CallbackInfo&) {
    if (!watcher_) return;
    watcher_->close();
    watcher_.reset();
    waker_.release();
  }

  Waker waker_;
  std::shared_ptr<FolderWatcher> watcher_;
};

}  // namespace

Napi::Function defineFolderWatcher(Napi::Env env) { return FolderWatcherObject::define(env); }

std::shared_ptr<FolderWatcher> unwrapFolderWatcher(Napi::Value object) {
  return FolderWatcherObject::Unwrap(object.As<Napi::Object>())->watcher();
}

}  // namespace dirscope
