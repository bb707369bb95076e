// The functions of contents.h for JavaScript. Each call gets a detached thread of its own: libuv's
// four are too few for an SSD, cannot be given a low priority, and are waited for at exit.
#include <cstring>
#include <mutex>
#include <thread>

#include "../core/contents.h"
#include "bindings.h"
#include "waker.h"

namespace dirscope {
namespace {

using Operation = RangeResult (*)(const OpenRoot&, const FileRange&);

// Takes four numbers for each range, and two paths with a NUL after each.
std::vector<FileRange> toRanges(Napi::Float64Array numbers, const std::string& paths) {
  size_t offset = 0;
  const auto nextPath = [&] {
    std::string path = paths.c_str() + std::min(offset, paths.size());
    offset += path.size() + 1;
    return path;
  };

  std::vector<FileRange> ranges;
  for (size_t at = 0; at + 4 <= numbers.ElementLength(); at += 4) {
    const auto field = [&](size_t index) { return static_cast<uint64_t>(numbers[at + index]); };
    ranges.push_back({nextPath(), nextPath(), field(0), field(1), field(2), field(3)});
  }
  return ranges;
}

// What the thread and the JavaScript side share.
class Task {
 public:
  Task(std::string rootPath, std::vector<FileRange> ranges)
      : rootPath_(std::move(rootPath)), ranges_(std::move(ranges)), results_(ranges_.size()) {}

  void run(Operation operation) {
    std::unique_ptr<OpenRoot> root;
    Error error = platform::openRoot(rootPath_, root);
    // The root's path had no links when it was scanned. One that is there now leads elsewhere.
    if (error == Error::None && root->realPath != rootPath_) error = Error::Loop;

    for (size_t at = 0; at < ranges_.size(); at++) {
      if (error == Error::None) results_[at] = operation(*root, ranges_[at]);
      if (error != Error::None) results_[at].error = error;
    }
  }

  Napi::Value takeResults(Napi::Env env) {
    const std::vector<RangeResult> results = std::move(results_);
    ranges_ = {};
    auto bytes = Napi::Uint8Array::New(env, results.size() * sizeof(RangeResult));
    if (!results.empty()) std::memcpy(bytes.Data(), results.data(), bytes.ByteLength());
    return bytes;
  }

  // Calls the waker's function, unless Node has shut down.
  void finish(Waker& waker) {
    const std::lock_guard lock(mutex_);
    if (isClosed_) return;
    waker.callback()();
    waker.release();
  }

  void close() {
    const std::lock_guard lock(mutex_);
    isClosed_ = true;
  }

 private:
  const std::string rootPath_;
  std::vector<FileRange> ranges_;
  std::vector<RangeResult> results_;
  std::mutex mutex_;
  bool isClosed_ = false;
};

// Takes the root's path, the ranges' numbers and paths, and whether to run at a low priority.
// Returns a promise, which does not keep the process alive.
template <Operation operation>
Napi::Value start(const Napi::CallbackInfo& info) {
  const auto task = std::make_shared<Task>(
      toBytes(info[0]), toRanges(info[1].As<Napi::Float64Array>(), toBytes(info[2])));
  const bool isBackground = info[3].ToBoolean();

  const Napi::Promise::Deferred deferred(info.Env());
  Waker waker(Napi::Function::New(info.Env(), [task, deferred](const Napi::CallbackInfo& call) {
    deferred.Resolve(task->takeResults(call.Env()));
  }));
  waker.closeOnShutdown(task);

  try {
    std::thread([task, waker, isBackground]() mutable {
      platform::prepareThread(isBackground);
      task->run(operation);
      task->finish(waker);
    }).detach();
  } catch (const std::system_error& error) {
    waker.release();
    throw Napi::Error::New(info.Env(), error.what());
  }
  return deferred.Promise();
}

}  // namespace

Napi::Object defineContents(Napi::Env env) {
  auto functions = Napi::Object::New(env);
  functions["hash"] = Napi::Function::New<start<hashRange>>(env);
  functions["compare"] = Napi::Function::New<start<compareRange>>(env);
  functions["share"] = Napi::Function::New<start<shareRange>>(env);
  return functions;
}

}  // namespace dirscope
