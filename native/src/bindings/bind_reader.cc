#include <algorithm>
#include <optional>

#include "../core/pool.h"
#include "../core/reading.h"
#include "bindings.h"
#include "pack.h"
#include "waker.h"

namespace dirscope {
namespace {

// Mirrors `packRequests` in native/backends/addon/backend.ts.
constexpr size_t kFieldsPerRequest = 4;

std::vector<Request> unpackRequests(Napi::Uint32Array fields, const std::string& paths) {
  const auto count = static_cast<size_t>(std::count(paths.begin(), paths.end(), '\0'));
  if (fields.ElementLength() != count * kFieldsPerRequest) {
    throw Napi::TypeError::New(fields.Env(), "Each request needs its fields and a path.");
  }

  std::vector<Request> requests(count);
  const uint32_t* field = fields.Data();
  const char* path = paths.c_str();

  for (Request& request : requests) {
    request.id = *field++;
    request.device = *field++;
    request.target.watchKey = *field++;
    request.applyFlags(*field++);

    request.target.path = path;
    path += request.target.path.size() + 1;
  }
  return requests;
}

ntfs::TableOptions toTableOptions(Napi::Object options) {
  const bool isWhole = options.Get("view").ToString().Utf8Value() == "whole volume";
  return {isWhole ? ntfs::View::WholeVolume : ntfs::View::Listings,
          options.Get("device").ToNumber().Uint32Value(),
          options.Get("threads").ToNumber().Uint32Value()};
}

class RootObject : public Napi::ObjectWrap<RootObject> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "Root",
                       {InstanceMethod<&RootObject::readSync>("readSync"),
                        InstanceMethod<&RootObject::location>("location"),
                        InstanceMethod<&RootObject::close>("close")});
  }

  // With a second argument, the root is that of the file table in an image or a device.
  explicit RootObject(const Napi::CallbackInfo& info) : ObjectWrap(info) {
    if (info[1].IsObject()) {
      table_ = std::make_shared<FileTable>(toBytes(info[0]), toTableOptions(info[1].ToObject()));
    } else {
      root_ = std::make_shared<LazyRoot>(toBytes(info[0]));
    }
  }

  ReadConfig configFor(Napi::Object options) const {
    if (!root_ && !table_) throw Napi::Error::New(options.Env(), "The root is closed.");

    ReadConfig config;
    config.root = root_;
    config.table = table_;
    config.self = options.Get("self").ToBoolean();
    config.sorted = options.Get("sorted").ToBoolean();
    config.summed = options.Get("summed").ToBoolean();
    config.options.stats = options.Get("stats").ToBoolean();
    config.options.targets = options.Get("targets").ToBoolean();
    config.options.created = options.Get("created").ToBoolean();
    config.options.followLinks = options.Get("followLinks").ToBoolean();
    config.options.bufferSize = options.Get("bufferSize").ToNumber().Uint32Value();
    config.options.threads = options.Get("threads").ToNumber().Uint32Value();

    const Napi::Value watcher = options.Get("watcher");
    if (watcher.IsObject()) config.watcher = unwrapFolderWatcher(watcher);

    const auto texts = options.Get("prefilter").As<Napi::Array>();
    for (uint32_t at = 0; at < texts.Length(); at++) config.prefilter.push_back(toBytes(texts[at]));

    const Napi::Value fileTable = options.Get("fileTable");
    if (fileTable.IsObject()) config.table = Unwrap(fileTable.ToObject())->table_;

    const auto table = options.Get("lowerCase").As<Napi::Uint16Array>();
    config.lowerCase.assign(table.Data(), table.Data() + table.ElementLength());
    return config;
  }

 private:
  Napi::Value readSync(const Napi::CallbackInfo& info) {
    const ReadConfig config = configFor(info[0].As<Napi::Object>());
    Progress progress;
    Listing listing;
    config.read({}, progress, listing);

    Batch batch;
    batch.add({}, listing);
    return pack(info.Env(), batch, config.options.created);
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

  // Its readers keep the folder open until they are closed too.
  void close(const Napi::CallbackInfo&) {
    root_.reset();
    table_.reset();
  }

  std::shared_ptr<LazyRoot> root_;
  std::shared_ptr<FileTable> table_;
};

class ReaderObject : public Napi::ObjectWrap<ReaderObject> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "Reader",
                       {InstanceMethod<&ReaderObject::submitPacked>("submitPacked"),
                        InstanceMethod<&ReaderObject::takePacked>("takePacked"),
                        InstanceMethod<&ReaderObject::promote>("promote"),
                        InstanceMethod<&ReaderObject::rest>("rest"),
                        InstanceMethod<&ReaderObject::findStalled>("findStalled"),
                        InstanceMethod<&ReaderObject::close>("close")});
  }

  explicit ReaderObject(const Napi::CallbackInfo& info) : ObjectWrap(info) {
    const auto options = info[1].As<Napi::Object>();
    ReadConfig config = RootObject::Unwrap(info[0].As<Napi::Object>())->configFor(options);
    const unsigned threads = config.options.threads;
    withCreated_ = config.options.created;

    auto read = [config = std::move(config)](const Target& target, Progress& progress,
                                             Listing& listing) {
      config.read(target, progress, listing);
    };
    waker_.emplace(info[2].As<Napi::Function>());
    pool_ = std::make_shared<Pool>(
        std::move(read), threads, options.Get("background").ToBoolean(), waker_->callback(),
        withCreated_ ? Pool::LargeBatches::AsColumnsWithCreated : Pool::LargeBatches::AsColumns);
    waker_->closeOnShutdown(pool_);
  }

 private:
  void submitPacked(const Napi::CallbackInfo& info) {
    if (pool_) pool_->submit(unpackRequests(info[0].As<Napi::Uint32Array>(), toBytes(info[1])));
  }

  void promote(const Napi::CallbackInfo& info) {
    if (pool_) pool_->promote(info[0].ToNumber());
  }

  void rest(const Napi::CallbackInfo& info) {
    if (pool_) pool_->rest(std::chrono::milliseconds(info[0].ToNumber().Uint32Value()));
  }

  Napi::Value takePacked(const Napi::CallbackInfo& info) {
    taken_.clear();
    if (pool_) pool_->take(taken_);
    if (taken_.reads.empty()) return info.Env().Undefined();

    const Napi::Object packed = pack(info.Env(), taken_, withCreated_);
    taken_.clear();
    return packed;
  }

  Napi::Value findStalled(const Napi::CallbackInfo& info) {
    std::vector<uint32_t> stalled;
    if (pool_) stalled = pool_->findStalled(info[0].ToNumber(), info[1].ToNumber());
    return toArray(info.Env(), stalled);
  }

  void close(const Napi::CallbackInfo&) {
    if (!pool_) return;
    pool_->close();
    pool_.reset();
    taken_ = {};
    waker_->release();
  }

  std::shared_ptr<Pool> pool_;
  std::optional<Waker> waker_;
  Batch taken_;  // Double buffer: swapped with the pool's, so that neither is allocated again.
  bool withCreated_ = false;
};

}  // namespace

Napi::Function defineRoot(Napi::Env env) { return RootObject::define(env); }
Napi::Function defineReader(Napi::Env env) { return ReaderObject::define(env); }

}  // namespace dirscope
