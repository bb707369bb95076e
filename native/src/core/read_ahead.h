// Most folders are small, and a request from JavaScript for each one would slow a walk by a tenth.
// So a thread that has read a folder goes on into its subfolders for a moment, while the kernel
// still has them cached. TypeScript keeps the reads that it would have requested, and requests the
// folders that were not reached.
#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "batch.h"
#include "request.h"

namespace dirscope {

// Goes depth first through the folders in a batch that starts with the one that was asked for.
class ReadAhead {
 public:
  explicit ReadAhead(Target first) : target_(std::move(first)) {}

  bool hasTime() const;

  // Call after each read has been added to the batch. False when there is no folder left.
  bool next(const Batch& batch);

  const Target& target() const { return target_; }
  Origin origin() const { return origin_; }

 private:
  struct Level {
    uint32_t read;      // Its position in the batch.
    uint32_t nextSlot;  // Subfolders are the first entries of a sorted listing.
    size_t firstEntry;
    size_t pathLength;
  };

  Target target_;
  Origin origin_;
  std::vector<Level> levels_;
  const std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
};

}  // namespace dirscope
