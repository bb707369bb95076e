// Work on one of libuv's threads, with a promise of its result.
#pragma once

#include <napi.h>

#include <functional>
#include <utility>

namespace dirscope {

template <typename Result>
class Task : public Napi::AsyncWorker {
 public:
  using Work = std::function<Result()>;
  // Makes the promise's value, back on the JavaScript thread.
  using Convert = Napi::Value (*)(Napi::Env, const Result&);

  static Napi::Value start(Napi::Env env, Work work, Convert convert) {
    auto* task = new Task(env, std::move(work), convert);  // It deletes itself.
    task->Queue();
    return task->deferred_.Promise();
  }

 private:
  Task(Napi::Env env, Work work, Convert convert)
      : AsyncWorker(env), deferred_(env), work_(std::move(work)), convert_(convert) {}

  void Execute() override { result_ = work_(); }
  void OnOK() override { deferred_.Resolve(convert_(Env(), result_)); }
  void OnError(const Napi::Error& error) override { deferred_.Reject(error.Value()); }

  const Napi::Promise::Deferred deferred_;
  const Work work_;
  const Convert convert_;
  Result result_{};
};

}  // namespace dirscope
