#include "streams.h"

#include <cstdio>
#include <cstdlib>
#include <thread>

#include "wire.h"

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

namespace dirscope::agent {
namespace {

// Thousands of requests with the longest paths take less.
constexpr size_t kMaxFrameBytes = 256 << 20;

bool readExactly(std::string& bytes) {
  return std::fread(bytes.data(), 1, bytes.size(), stdin) == bytes.size();
}

}  // namespace

void useBinaryStreams() {
#ifdef _WIN32
  _setmode(_fileno(stdin), _O_BINARY);
  _setmode(_fileno(stdout), _O_BINARY);
#endif
}

std::optional<std::string> readFrame() {
  std::string bytes(kLengthBytes, '\0');
  if (!readExactly(bytes)) return std::nullopt;

  size_t length = 0;
  for (size_t at = 0; at < kLengthBytes; at++) {
    length |= size_t{static_cast<uint8_t>(bytes[at])} << 8 * at;
  }
  if (length > kMaxFrameBytes) throw std::invalid_argument("a request is too long");

  bytes.resize(length);
  if (!readExactly(bytes)) return std::nullopt;
  return bytes;
}

Outbox::Outbox() {
  std::thread([this] { run(); }).detach();
}

void Outbox::post(Message message) {
  const std::lock_guard lock(mutex_);
  messages_.push_back(std::move(message));
  posted_.notify_one();
}

void Outbox::run() {
  for (;;) {
    std::unique_lock lock(mutex_);
    posted_.wait(lock, [this] { return !messages_.empty(); });
    const Message message = std::move(messages_.front());
    messages_.pop_front();
    lock.unlock();

    const std::string bytes = message();
    const bool isWritten = std::fwrite(bytes.data(), 1, bytes.size(), stdout) == bytes.size();
    if (!isWritten || std::fflush(stdout) != 0) std::_Exit(EXIT_FAILURE);
  }
}

}  // namespace dirscope::agent
