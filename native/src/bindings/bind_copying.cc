// The functions of copying.h for JavaScript. Each takes the paths of two roots and some steps,
// works through them in order on one of libuv's threads, and returns a promise of their results.
#include <cstring>

#include "../core/copying.h"
#include "bindings.h"
#include "task.h"

namespace dirscope {
namespace {

using Operation = CopyResult (*)(const CopyRoots&, const CopyStep&);
using Results = std::vector<CopyResult>;

constexpr size_t kNumbersPerStep = 7;

// Each step has two paths, with a NUL after each.
std::vector<CopyStep> toSteps(Napi::Float64Array numbers, const std::string& paths) {
  size_t offset = 0;
  const auto nextPath = [&] {
    std::string path = paths.c_str() + std::min(offset, paths.size());
    offset += path.size() + 1;
    return path;
  };

  std::vector<CopyStep> steps;
  for (size_t at = 0; at + kNumbersPerStep <= numbers.ElementLength(); at += kNumbersPerStep) {
    const auto field = [&](size_t index) { return static_cast<uint64_t>(numbers[at + index]); };
    steps.push_back({nextPath(), nextPath(), static_cast<Type>(field(0)), field(1), field(2),
                     field(3), static_cast<uint32_t>(field(4)), field(5) != 0, field(6) != 0});
  }
  return steps;
}

Napi::Value fromResults(Napi::Env env, const Results& results) {
  auto bytes = Napi::Uint8Array::New(env, results.size() * sizeof(CopyResult));
  if (!results.empty()) std::memcpy(bytes.Data(), results.data(), bytes.ByteLength());
  return bytes;
}

Results run(Operation operation, const std::string& fromPath, const std::string& toPath,
            const std::vector<CopyStep>& steps) {
  std::unique_ptr<OpenRoot> from, to;
  if (const Error error = platform::openRoot(fromPath, from); error != Error::None) {
    return Results(steps.size(), failedAtOriginal(error));
  }
  if (const Error error = platform::openRoot(toPath, to); error != Error::None) {
    return Results(steps.size(), failedAtCopy(error));
  }

  // For all the files at once, so that the disk has many reads to work on.
  for (const CopyStep& step : steps) {
    if (operation == compareCopy && step.start == 0 && step.length > 0)
      platform::forgetCached(*to, step.to);
  }

  Results results;
  for (const CopyStep& step : steps) results.push_back(operation({*from, *to}, step));
  return results;
}

template <Operation operation>
Napi::Value start(const Napi::CallbackInfo& info) {
  auto work = [from = toBytes(info[0]), to = toBytes(info[1]),
               steps = toSteps(info[2].As<Napi::Float64Array>(), toBytes(info[3]))] {
    return run(operation, from, to, steps);
  };
  return Task<Results>::start(info.Env(), std::move(work), fromResults);
}

}  // namespace

Napi::Object defineCopying(Napi::Env env) {
  auto functions = Napi::Object::New(env);
  functions["inspect"] = Napi::Function::New<start<platform::inspectOriginal>>(env);
  functions["copy"] = Napi::Function::New<start<platform::copyEntry>>(env);
  functions["copyDetails"] = Napi::Function::New<start<platform::copyDetails>>(env);
  functions["link"] = Napi::Function::New<start<platform::linkCopy>>(env);
  functions["compare"] = Napi::Function::New<start<compareCopy>>(env);
  functions["flushFolder"] = Napi::Function::New<start<platform::flushFolder>>(env);
  functions["flushVolume"] = Napi::Function::New<start<platform::flushVolume>>(env);
  functions["tryLimits"] = Napi::Function::New<start<platform::tryLimits>>(env);
  return functions;
}

}  // namespace dirscope
