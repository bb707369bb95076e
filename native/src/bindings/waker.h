// Lets a native thread have a JavaScript function called.
#pragma once

#include <napi.h>

#include <functional>
#include <memory>

namespace dirscope {

class Waker {
 public:
  // The function does not keep the process alive.
  explicit Waker(Napi::Function function) {
    const auto finalize = [stop = stop_](Napi::Env) {
      if (*stop) (*stop)();
    };
    function_ = Napi::ThreadSafeFunction::New(function.Env(), function, "dirscope", 0, 1, finalize);
    function_.Unref(function.Env());
  }

  // For any thread to call, until `release`.
  std::function<void()> callback() const {
    return [function = function_] { function.NonBlockingCall(); };
  }

  // If Node shuts down first, the caller of `callback` is closed, so that it calls no more.
  template <typename Caller>
  void closeOnShutdown(const std::shared_ptr<Caller>& caller) {
    *stop_ = [weak = std::weak_ptr<Caller>(caller)] {
      if (const auto alive = weak.lock()) alive->close();
    };
  }

  void release() { function_.Release(); }

 private:
  const std::shared_ptr<std::function<void()>> stop_ = std::make_shared<std::function<void()>>();
  Napi::ThreadSafeFunction function_;
};

}  // namespace dirscope
