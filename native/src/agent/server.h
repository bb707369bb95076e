// Answers the app's requests with the same threads and reads as the addon.
#pragma once

#include <chrono>
#include <unordered_map>

#include "../core/pool.h"
#include "../core/reading.h"
#include "streams.h"
#include "wire.h"

namespace dirscope::agent {

// Detached threads refer to it, so it must last as long as the process.
class Server {
 public:
  Server();

  // Never waits for a disk. Throws for a request that makes no sense.
  void handle(Decoder request);

 private:
  struct Reader {
    std::shared_ptr<Pool> pool;
    std::function<void()> sendReads;
    std::chrono::steady_clock::time_point lastTick;
  };

  void readCaseTable(Decoder& request);
  void openTable(uint32_t id, Decoder& request);
  void openReader(uint32_t id, Decoder& request);
  void closeReader(uint32_t id);
  void submit(uint32_t id, Decoder& request);
  void tick(uint32_t id, Decoder& request);
  void describePlace(uint32_t id, Decoder& request);
  ReadConfig readConfig(Decoder& request) const;

  Outbox outbox_;
  CaseTable lowerCase_;
  std::unordered_map<uint32_t, std::shared_ptr<FileTable>> tables_;
  std::unordered_map<uint32_t, Reader> readers_;
};

}  // namespace dirscope::agent
