/** The frames that the agent is sent. native/src/agent/server.cc reads their fields in this order. */
import { encodeName } from '../../../shared/names';
import { buildCaseTable } from '../../../shared/order';
import type { FileTableOptions, ReadOptions, ReadRequest } from '../../engine/backend';
import { TABLE_THREADS } from '../../engine/reader';
import { flagsOf } from '../../engine/request-flags';
import { encodeFrame, RequestKind } from './wire';

/** The agent sorts by the app's table, so that the two agree on the order. */
export function caseTable(): Buffer {
  const table = buildCaseTable();
  return encodeFrame([
    RequestKind.CaseTable,
    0,
    table.length,
    ...table.map((lower, point) => lower ^ point),
  ]);
}

export function openTable(id: number, path: string, { view, device }: FileTableOptions): Buffer {
  return encodeFrame([
    RequestKind.OpenTable,
    id,
    encodeName(path),
    view === 'whole volume',
    device,
    TABLE_THREADS,
  ]);
}

/** `rootPath` is empty for a reader of a table alone, and `tableId` is 0 without a table. */
export function openReader(
  id: number,
  rootPath: string,
  tableId: number,
  options: ReadOptions,
): Buffer {
  const { self, sorted, summed, stats, targets, created, followLinks, prefilter } = options;
  return encodeFrame([
    ...[RequestKind.OpenReader, id, options.background, encodeName(rootPath), tableId],
    ...[self, sorted, summed, stats, targets, created, followLinks],
    ...[options.bufferSize, options.threads, prefilter.length, ...prefilter.map(encodeName)],
  ]);
}

export function submit(readerId: number, requests: readonly ReadRequest[]): Buffer {
  const fields = requests.flatMap((request) => [
    request.id,
    request.device,
    flagsOf(request),
    encodeName(request.path),
  ]);
  return encodeFrame([RequestKind.Submit, readerId, requests.length, ...fields]);
}
