// The JavaScript face of the engine. native/addon-backend.ts holds its types.
#include <napi.h>

#include <algorithm>
#include <memory>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "pack.h"
#include "pool.h"

namespace dirscope {
namespace {

std::string toBytes(Napi::Value value) {
  const auto array = value.As<Napi::Uint8Array>();
  return {array.Data(), array.Data() + array.ElementLength()};
}

class RootObject : public Napi::ObjectWrap<RootObject> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "Root",
                       {InstanceMethod<&RootObject::readSync>("readSync"),
                        InstanceMethod<&RootObject::location>("location"),
                        InstanceMethod<&RootObject::close>("close")});
  }

  explicit RootObject(const Napi::CallbackInfo& info)
      : ObjectWrap(info), root_(std::make_shared<Root>(toBytes(info[0]))) {}

  Reading readingFor(Napi::Object options) const {
    if (!root_) throw Napi::Error::New(options.Env(), "The root is closed.");

    Reading reading;
    reading.root = root_;
    reading.self = options.Get("self").ToBoolean();
    reading.sorted = options.Get("sorted").ToBoolean();
    reading.summed = options.Get("summed").ToBoolean();
    reading.options.stats = options.Get("stats").ToBoolean();
    reading.options.targets = options.Get("targets").ToBoolean();
    reading.options.created = options.Get("created").ToBoolean();
    reading.options.followLinks = options.Get("followLinks").ToBoolean();
    reading.options.bufferSize = options.Get("bufferSize").ToNumber().Uint32Value();
    reading.options.threads = options.Get("threads").ToNumber().Uint32Value();

    const auto table = options.Get("lowerCase").As<Napi::Uint16Array>();
    reading.lowerCase.assign(table.Data(), table.Data() + table.ElementLength());
    return reading;
  }

 private:
  Napi::Value readSync(const Napi::CallbackInfo& info) {
    const Reading reading = readingFor(info[0].As<Napi::Object>());
    Progress progress;
    Listing listing;
    reading.read("", progress, listing);

    Batch batch;
    batch.add({}, listing);
    return pack(info.Env(), batch, reading.options.created);
  }

  Napi::Value location(const Napi::CallbackInfo& info) {
    const OpenRoot* opened = root_ ? root_->opened() : nullptr;
    if (!opened) throw Napi::Error::New(info.Env(), "The root is not open.");

    const std::string& path = opened->realPath;
    auto location = Napi::Object::New(info.Env());
    location["path"] = Napi::Buffer<char>::Copy(info.Env(), path.data(), path.size());
    location["descriptor"] = opened->descriptor;
    return location;
  }

  // Reads under way keep the handle until they end.
  void close(const Napi::CallbackInfo&) { root_.reset(); }

  std::shared_ptr<Root> root_;
};

class ReaderObject : public Napi::ObjectWrap<ReaderObject> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "Reader",
                       {InstanceMethod<&ReaderObject::submit>("submit"),
                        InstanceMethod<&ReaderObject::take>("take"),
                        InstanceMethod<&ReaderObject::isReading>("isReading"),
                        InstanceMethod<&ReaderObject::inspect>("inspect"),
                        InstanceMethod<&ReaderObject::close>("close")});
  }

  explicit ReaderObject(const Napi::CallbackInfo& info) : ObjectWrap(info) {
    const auto options = info[1].As<Napi::Object>();
    Reading reading = RootObject::Unwrap(info[0].As<Napi::Object>())->readingFor(options);
    const unsigned threads = reading.options.threads;
    withCreated_ = reading.options.created;

    // When Node shuts down first, the finalizer closes the pool, so that no thread calls `wake_`.
    auto pool = std::make_shared<std::weak_ptr<Pool>>();
    const auto finalize = [pool](Napi::Env) {
      if (auto alive = pool->lock()) alive->close();
    };
    wake_ = Napi::ThreadSafeFunction::New(info.Env(), info[2].As<Napi::Function>(), "dirscope", 0,
                                          1, finalize);
    wake_.Unref(info.Env());

    auto read = [reading = std::move(reading)](const std::string& path, Progress& progress,
                                               Listing& listing) {
      reading.read(path, progress, listing);
    };
    pool_ = std::make_shared<Pool>(std::move(read), threads, options.Get("background").ToBoolean(),
                                   [wake = wake_] { wake.NonBlockingCall(); });
    *pool = pool_;
  }

 private:
  // Takes requestIds, devices, whether to read ahead, and the paths in one buffer with a NUL after
  // each.
  void submit(const Napi::CallbackInfo& info) {
    const auto requestIds = info[0].As<Napi::Uint32Array>();
    const auto devices = info[1].As<Napi::Uint32Array>();
    const auto readsAhead = info[2].As<Napi::Uint8Array>();
    const std::string paths = toBytes(info[3]);
    const size_t count = requestIds.ElementLength();
    const auto pathCount = static_cast<size_t>(std::count(paths.begin(), paths.end(), '\0'));
    if (pathCount != count || devices.ElementLength() != count ||
        readsAhead.ElementLength() != count) {
      throw Napi::TypeError::New(info.Env(), "Each requestId needs one of each field.");
    }

    std::vector<Request> requests;
    requests.reserve(count);
    for (size_t index = 0, at = 0; index < count; index++) {
      requests.push_back(
          {requestIds[index], devices[index], paths.c_str() + at, readsAhead[index] != 0});
      at += requests.back().path.size() + 1;
    }
    if (pool_) pool_->submit(std::move(requests));
  }

  Napi::Value take(const Napi::CallbackInfo& info) {
    taken_.clear();
    if (pool_) pool_->take(taken_);
    if (taken_.reads.empty()) return info.Env().Undefined();

    const Napi::Object packed = pack(info.Env(), taken_, withCreated_);
    taken_.clear();
    return packed;
  }

  Napi::Value isReading(const Napi::CallbackInfo& info) {
    return Napi::Boolean::New(info.Env(), pool_ && pool_->isReading(info[0].ToNumber()));
  }

  Napi::Value inspect(const Napi::CallbackInfo& info) {
    std::vector<uint32_t> stalled;
    if (pool_) stalled = pool_->inspect(info[0].ToNumber(), info[1].ToNumber());

    auto requestIds = Napi::Uint32Array::New(info.Env(), stalled.size());
    std::copy(stalled.begin(), stalled.end(), requestIds.Data());
    return requestIds;
  }

  void close(const Napi::CallbackInfo&) {
    if (!pool_) return;
    pool_->close();
    pool_.reset();
    taken_ = {};
    wake_.Release();
  }

  std::shared_ptr<Pool> pool_;
  Napi::ThreadSafeFunction wake_;
  Batch taken_;  // Takes turns with the pool's own.
  bool withCreated_ = false;
};

// Once a large block has been freed, glibc keeps all blocks of that size when they are freed. Each
// thread would then hold on to the memory of the largest folder that it has read.
void returnLargeBlocks(const Napi::CallbackInfo&) {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 128 * 1024);
#endif
}

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  platform::stayLoaded();
  exports["name"] = platform::name();
  exports["returnLargeBlocks"] = Napi::Function::New<returnLargeBlocks>(env);
  exports["Root"] = RootObject::define(env);
  exports["Reader"] = ReaderObject::define(env);
  return exports;
}

}  // namespace

NODE_API_MODULE(dirscope, initialize)

}  // namespace dirscope
