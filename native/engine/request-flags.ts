import type { ReadRequest } from './backend';

/** A request's switches as bits, for `Request::applyFlags` in native/src/core/request.h. */
export function flagsOf(request: ReadRequest): number {
  return (
    (request.readsAhead ? 1 : 0) |
    (request.withSelf ? 2 : 0) |
    (request.isUrgent ? 4 : 0) |
    (request.mayDownload ? 8 : 0) |
    (request.mayUseTable ? 16 : 0)
  );
}
