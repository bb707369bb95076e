// Frames, numbers and texts as they pass between the app and the agent. docs/agent.md has the
// protocol, and native/backends/agent/wire.ts is the other side.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace dirscope::agent {

// The agent's first line. The number goes up with any change of the protocol.
constexpr std::string_view kGreeting = "DIRSCOPE AGENT 1\n";

enum class RequestKind : uint8_t {
  CaseTable,
  OpenTable,
  CloseTable,
  OpenReader,
  CloseReader,
  Submit,
  Promote,
  Tick,
  Place,
};

enum class ReplyKind : uint8_t { Reads, Stalled, Place };

constexpr size_t kLengthBytes = 4;

// Builds one frame.
class Encoder {
 public:
  // `id` is that of the reader, or of the request, that the frame answers.
  Encoder(ReplyKind kind, uint32_t id) : bytes_(kLengthBytes, '\0') {
    number(static_cast<uint8_t>(kind));
    number(id);
  }

  // Seven bits to a byte, lowest first. The top bit says that more follow.
  void number(uint64_t value) {
    for (; value >= 0x80; value >>= 7) bytes_.push_back(static_cast<char>(value | 0x80));
    bytes_.push_back(static_cast<char>(value));
  }

  void text(std::string_view value) {
    number(value.size());
    bytes_.append(value);
  }

  std::string finish() {
    const size_t length = bytes_.size() - kLengthBytes;
    for (size_t at = 0; at < kLengthBytes; at++) bytes_[at] = static_cast<char>(length >> 8 * at);
    return std::move(bytes_);
  }

 private:
  std::string bytes_;
};

// Reads one frame, without its length. It throws rather than read past the end.
class Decoder {
 public:
  explicit Decoder(std::string_view bytes) : bytes_(bytes) {}

  uint32_t number() {
    uint32_t value = 0;
    for (unsigned shift = 0; shift < 32; shift += 7) {
      const auto byte = static_cast<uint8_t>(take(1)[0]);
      value |= static_cast<uint32_t>(byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
    throw std::invalid_argument("a number is too long");
  }

  std::string text() { return std::string(take(number())); }

 private:
  std::string_view take(size_t count) {
    if (count > bytes_.size()) throw std::invalid_argument("a request is cut short");

    const std::string_view taken = bytes_.substr(0, count);
    bytes_.remove_prefix(count);
    return taken;
  }

  std::string_view bytes_;
};

}  // namespace dirscope::agent
