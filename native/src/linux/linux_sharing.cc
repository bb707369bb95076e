// Having equal files share their blocks. It is apart from reading them, so that the agent lacks it.
#include <linux/fs.h>
#include <sys/ioctl.h>

#include <cerrno>

#include "../core/contents.h"
#include "../posix/posix.h"

namespace dirscope {
namespace {

Error toSharingError(int number) {
  if (number == EROFS) return Error::ReadOnly;
  if (number == ENOSPC || number == EDQUOT) return Error::NoSpace;
  if (number == ETXTBSY) return Error::Busy;

  const bool isRefused =
      number == EOPNOTSUPP || number == ENOTTY || number == EXDEV || number == EINVAL;
  return isRefused ? Error::Unsupported : posix::toError(number);
}

}  // namespace

Error platform::shareBlocks(const OpenFile& file, const OpenFile& source, uint64_t start,
                            uint64_t length) {
  // The ioctl takes a header and one record for each destination. It may do less than is asked.
  uint64_t words[(sizeof(file_dedupe_range) + sizeof(file_dedupe_range_info)) / 8] = {};
  auto* request = reinterpret_cast<file_dedupe_range*>(words);
  file_dedupe_range_info& destination = request->info[0];
  request->dest_count = 1;
  destination.dest_fd = file.descriptor();

  for (uint64_t done = 0; done < length; done += destination.bytes_deduped) {
    request->src_offset = destination.dest_offset = start + done;
    request->src_length = length - done;
    if (ioctl(source.descriptor(), FIDEDUPERANGE, request) != 0) return toSharingError(errno);

    if (destination.status == FILE_DEDUPE_RANGE_DIFFERS) return Error::Differs;
    if (destination.status < 0) return toSharingError(-destination.status);
    if (destination.bytes_deduped == 0) return Error::Unsupported;
  }
  return Error::None;
}

}  // namespace dirscope
