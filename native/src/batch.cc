#include "batch.h"

#include <algorithm>
#include <cstring>
#include <new>

namespace dirscope {
namespace {

// Room has been made beforehand.
Text copyText(std::string_view text, std::string& into, size_t& used) {
  const Text copied{static_cast<uint32_t>(used), static_cast<uint32_t>(text.size())};
  if (!text.empty()) std::memcpy(into.data() + used, text.data(), text.size());
  used += text.size();
  return copied;
}

}  // namespace

void Batch::add(uint32_t ticket, const Listing& listing) {
  const size_t count = listing.entries.size();
  size_t namesUsed = names.size();
  size_t targetsUsed = targets.size();

  size_t nameBytes = 0;
  size_t targetBytes = 0;
  for (const Entry& entry : listing.entries) {
    nameBytes += entry.name.length;
    targetBytes += entry.target.length;
  }

  try {
    if (entries.size() + count > entries.capacity()) entries.reserve(entries.size() * 2 + count);
    names.resize(namesUsed + nameBytes);
    targets.resize(targetsUsed + targetBytes);
  } catch (const std::bad_alloc&) {
    names.resize(namesUsed);
    return addFailure(ticket, Error::OutOfMemory);
  }

  for (size_t position = 0; position < count; position++) {
    Entry& entry = entries.emplace_back(listing.inOrder(position));
    entry.name = copyText(listing.view(entry.name), names, namesUsed);
    entry.target = copyText(listing.view(entry.target), targets, targetsUsed);
  }
  reads.push_back({ticket, static_cast<uint32_t>(count), listing.error});
}

void Batch::clear() {
  reads.clear();
  clearForReuse(entries);
  clearForReuse(names);
  clearForReuse(targets);
}

}  // namespace dirscope
