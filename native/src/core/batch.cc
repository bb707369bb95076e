#include "batch.h"

#include <cstring>
#include <new>

namespace dirscope {
namespace {

template <typename Container>
void reserveMore(Container& container, size_t more) {
  if (container.size() + more > container.capacity())
    container.reserve(container.size() * 2 + more);
}

// Copies text to offset `used` of `into`, which must already be large enough.
TextRange copyText(std::string_view text, std::string& into, size_t& used) {
  const TextRange copied{static_cast<uint32_t>(used), static_cast<uint32_t>(text.size())};
  if (!text.empty()) std::memcpy(into.data() + used, text.data(), text.size());
  used += text.size();
  return copied;
}

}  // namespace

void Batch::add(Origin origin, const Listing& listing) {
  const size_t count = listing.entries.size();
  size_t nameBytes = 0;
  size_t targetBytes = 0;
  for (const Entry& entry : listing.entries) {
    nameBytes += entry.name.length;
    targetBytes += entry.target.length;
  }
  if (!tryReserve(count, nameBytes, targetBytes)) return addFailure(origin, Error::OutOfMemory);

  size_t namesUsed = names.size();
  size_t targetsUsed = targets.size();
  names.resize(namesUsed + nameBytes);
  targets.resize(targetsUsed + targetBytes);

  for (size_t position = 0; position < count; position++) {
    Entry& entry = entries.emplace_back(listing.inOrder(position));
    entry.name = copyText(listing.view(entry.name), names, namesUsed);
    entry.target = copyText(listing.view(entry.target), targets, targetsUsed);
  }
  reads.push_back(
      {origin, static_cast<uint32_t>(count), listing.error, listing.isWatched, listing.self});
}

bool Batch::append(Batch& other) {
  const bool fits = tryReserve(other.entries.size(), other.names.size(), other.targets.size());
  if (fits) {
    for (Entry entry : other.entries) {
      entry.name.start += static_cast<uint32_t>(names.size());
      entry.target.start += static_cast<uint32_t>(targets.size());
      entries.push_back(entry);
    }
    names += other.names;
    targets += other.targets;
    reads.insert(reads.end(), other.reads.begin(), other.reads.end());
  } else {
    addFailure(other.reads.front().origin, Error::OutOfMemory);
  }
  other.clear();
  return fits;
}

void Batch::convert(bool withCreated) try {
  columns = toColumns(entries, withCreated);
  entries = std::vector<Entry>();
} catch (const std::bad_alloc&) {
}

void Batch::clear() {
  columns.clear();
  reads.clear();
  clearForReuse(entries);
  clearForReuse(names);
  clearForReuse(targets);
}

bool Batch::tryReserve(size_t entryCount, size_t nameBytes, size_t targetBytes) try {
  reserveMore(entries, entryCount);
  reserveMore(names, nameBytes);
  reserveMore(targets, targetBytes);
  return true;
} catch (const std::bad_alloc&) {
  return false;
}

}  // namespace dirscope
