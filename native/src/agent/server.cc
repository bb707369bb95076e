#include "server.h"

#include <algorithm>
#include <thread>

#include "encode_reads.h"
#include "place.h"

namespace dirscope::agent {
namespace {

constexpr uint32_t kMaxThreads = 256;
constexpr uint32_t kMinBufferBytes = 1024;
constexpr uint32_t kMaxBufferBytes = 16 << 20;

// A link that has stood still delivers its ticks all at once. That must not time any read out.
constexpr std::chrono::milliseconds kMinTickInterval{125};

uint32_t threadsIn(Decoder& request) { return std::clamp(request.number(), 1u, kMaxThreads); }

}  // namespace

Server::Server() {
  outbox_.post([] { return std::string(kGreeting); });
}

void Server::handle(Decoder request) {
  const auto kind = static_cast<RequestKind>(request.number());
  const uint32_t id = request.number();

  switch (kind) {
    case RequestKind::CaseTable:
      return readCaseTable(request);
    case RequestKind::OpenTable:
      return openTable(id, request);
    case RequestKind::CloseTable:
      tables_.erase(id);
      return;
    case RequestKind::OpenReader:
      return openReader(id, request);
    case RequestKind::CloseReader:
      return closeReader(id);
    case RequestKind::Submit:
      return submit(id, request);
    case RequestKind::Promote:
      return readers_.at(id).pool->promote(request.number());
    case RequestKind::Tick:
      return tick(id, request);
    case RequestKind::Place:
      return describePlace(id, request);
  }
  throw std::invalid_argument("a request is of no known kind");
}

// Each code point comes as the bits in which its lower-case form differs, which is mostly none.
void Server::readCaseTable(Decoder& request) {
  lowerCase_.clear();
  for (uint32_t point = 0, count = request.number(); point < count; point++) {
    lowerCase_.push_back(static_cast<uint16_t>(point ^ request.number()));
  }
}

void Server::openTable(uint32_t id, Decoder& request) {
  std::string path = request.text();
  const ntfs::View view = request.number() ? ntfs::View::WholeVolume : ntfs::View::Listings;
  const uint32_t device = request.number();
  const ntfs::TableOptions options{view, device, threadsIn(request)};
  tables_[id] = std::make_shared<FileTable>(std::move(path), options);
}

ReadConfig Server::readConfig(Decoder& request) const {
  ReadConfig config;
  if (std::string path = request.text(); !path.empty()) {
    config.root = std::make_shared<LazyRoot>(std::move(path));
  }
  if (const uint32_t tableId = request.number()) config.table = tables_.at(tableId);
  if (!config.root && !config.table) throw std::invalid_argument("a reader has no root");

  config.self = request.number();
  config.sorted = request.number();
  config.summed = request.number();
  config.options.stats = request.number();
  config.options.targets = request.number();
  config.options.created = request.number();
  config.options.followLinks = request.number();
  config.options.bufferSize = std::clamp(request.number(), kMinBufferBytes, kMaxBufferBytes);
  config.options.threads = threadsIn(request);
  for (uint32_t count = request.number(); count > 0; count--) {
    config.prefilter.push_back(request.text());
  }
  config.lowerCase = lowerCase_;
  return config;
}

void Server::openReader(uint32_t id, Decoder& request) {
  const bool isBackground = request.number();
  const ReadConfig config = readConfig(request);
  const auto read = [config](const Target& target, Progress& progress, Listing& listing) {
    config.read(target, progress, listing);
  };

  // The pool gets this function before it exists itself.
  const auto pool = std::make_shared<std::weak_ptr<Pool>>();
  const auto sendReads = [this, id, pool] {
    outbox_.post([id, pool] {
      Batch batch;
      if (const std::shared_ptr<Pool> open = pool->lock()) open->take(batch);
      return batch.reads.empty() ? std::string() : encodeReads(id, batch);
    });
  };

  Reader& reader = readers_[id];
  reader.sendReads = sendReads;
  reader.pool = std::make_shared<Pool>(read, config.options.threads, isBackground, sendReads,
                                       Pool::LargeBatches::AsEntries);
  *pool = reader.pool;
}

void Server::closeReader(uint32_t id) {
  readers_.at(id).pool->close();
  readers_.erase(id);
}

void Server::submit(uint32_t id, Decoder& request) {
  std::vector<Request> requests;
  for (uint32_t count = request.number(); count > 0; count--) {
    Request& next = requests.emplace_back();
    next.id = request.number();
    next.device = request.number();
    next.applyFlags(request.number());
    next.target.path = request.text();
  }
  readers_.at(id).pool->submit(std::move(requests));
}

// Each tick gets an answer, by which the app also knows that the link is alive.
void Server::tick(uint32_t id, Decoder& request) {
  const uint32_t stallAfter = request.number();
  const uint32_t timeOutAfter = request.number();
  Reader& reader = readers_.at(id);

  const auto now = std::chrono::steady_clock::now();
  if (now < reader.lastTick + kMinTickInterval) return;
  reader.lastTick = now;

  const std::vector<uint32_t> stalled = reader.pool->findStalled(stallAfter, timeOutAfter);
  reader.sendReads();
  outbox_.post([id, stalled] {
    Encoder frame(ReplyKind::Stalled, id);
    frame.number(stalled.size());
    for (const uint32_t requestId : stalled) frame.number(requestId);
    return frame.finish();
  });
}

void Server::describePlace(uint32_t id, Decoder& request) {
  std::thread([this, id, path = request.text()] {
    outbox_.post([frame = encodePlace(id, path)] { return frame; });
  }).detach();
}

}  // namespace dirscope::agent
