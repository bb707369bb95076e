// The agent's standard input and output.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <optional>
#include <string>

namespace dirscope::agent {

// Keeps Windows from changing line ends.
void useBinaryStreams();

// The next frame, without its length. Nothing at the end of the input.
std::optional<std::string> readFrame();

// Writes on a thread of its own, so that a slow link holds up neither requests nor reads.
class Outbox {
 public:
  // Makes the bytes when their turn has come. Reads that finish meanwhile then go in one frame.
  using Message = std::function<std::string()>;

  // The thread never ends, so an outbox must last as long as the process.
  Outbox();

  // Any thread may call it. It does not wait for the message.
  void post(Message message);

 private:
  [[noreturn]] void run();

  std::mutex mutex_;
  std::condition_variable posted_;
  std::deque<Message> messages_;
};

}  // namespace dirscope::agent
