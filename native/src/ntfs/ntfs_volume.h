// An NTFS volume as a sequence of records: its geometry, and where the master file table lies.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "../core/byte_source.h"
#include "../core/platform.h"
#include "ntfs_record.h"

namespace dirscope::ntfs {

// All that fails here throws a `Failure`.
class Volume {
 public:
  // Gets each record of a chunk in turn, with a buffer that it may write to.
  using VisitRecord = std::function<void(size_t chunk, uint32_t number, char* bytes)>;

  explicit Volume(const ByteSource& source);

  uint64_t clusterCount() const { return clusterCount_; }
  size_t clusterBytes() const { return clusterBytes_; }
  uint32_t recordCount() const { return recordCount_; }
  size_t recordBytes() const { return recordBytes_; }
  size_t chunkCount() const;

  // Whether the table's own bitmap has the record as free. False if that bitmap is damaged.
  bool isFree(uint32_t number) const;

  // Reads the table chunk by chunk, on several threads. One chunk is visited by one thread. A
  // record that the disk cannot read comes as garbage.
  void forEachRecord(unsigned threads, Progress& progress, const VisitRecord& visit) const;

  // The value of an attribute, or of this part of it, with whatever fills up its last cluster.
  std::string readValue(const Attribute& attribute, size_t maxBytes) const;

 private:
  void readBootSector();
  void locateTable(uint64_t firstCluster);
  void checkTableRuns() const;
  void readChunk(size_t chunk, char* buffer, Progress& progress) const;
  size_t recordsPerChunk() const;

  // These read whole clusters into aligned memory, as a raw device needs.
  void readClusters(const std::vector<Run>& runs, uint64_t position, uint64_t count,
                    char* buffer) const;
  std::string readBytes(const std::vector<Run>& runs, uint64_t offset, size_t length) const;

  const ByteSource& source_;
  size_t clusterBytes_ = 0;
  size_t recordBytes_ = 0;
  uint64_t clusterCount_ = 0;
  uint64_t tableCluster_ = 0;
  uint64_t mirrorCluster_ = 0;  // Where a copy of the table's first records lies.

  std::vector<Run> tableRuns_;
  uint32_t recordCount_ = 0;
  std::string usedRecords_;  // A bit for each record.
};

}  // namespace dirscope::ntfs
