/** The index trusts a backend's reads to be well formed. This holds an agent's to that. */
import { isFolderAt, nameStart, Type } from '../../../shared/batch';
import type { Batch } from '../../../shared/columns';
import { NOT_NTFS, READ_ERROR_COUNT } from '../../../shared/errors';
import type { Packed, ReadOptions, ReadRequest } from '../../engine/backend';
import { ByteRange } from '../../engine/byte-range';
import { compareFully, type Named } from '../../engine/name-order';
import { LATE_ANSWER } from '../../engine/reader';
import { Nonsense } from './wire';

const [DOT, SLASH] = [0x2e, 0x2f];

function checkListing(
  batch: Batch,
  start: number,
  end: number,
  { sorted, summed }: ReadOptions,
): void {
  const { names, nameEnds, types } = batch;
  let before: Named | undefined;

  for (let at = start; at < end; at++) {
    const name = new ByteRange(names, nameStart(batch, at), nameEnds[at]);
    if (types[at] === Type.Sum) {
      if (!summed || name.length > 0) throw new Nonsense('files were added up unasked');
    } else if (
      name.length === 0 ||
      (name.length <= 2 && names[name.start] === DOT && names[name.end - 1] === DOT)
    ) {
      throw new Nonsense('a name is empty, "." or ".."');
    }

    const entry = { name, type: types[at] };
    if (sorted && before && compareFully(before, entry) > 0)
      throw new Nonsense('a folder is out of order');
    before = entry;
  }
}

/** Throws `Nonsense`, or takes the requests that are answered out of `pending`. */
export function checkReads(
  packed: Packed,
  pending: Map<number, ReadRequest>,
  options: ReadOptions,
): void {
  const { requestIds, parents, counts, errors, columns } = packed;
  const names = Buffer.from(columns.names.buffer);
  if (names.includes(SLASH) || names.includes(0)) throw new Nonsense('a name has a slash or a NUL');

  const answered = new Set<number>();
  const starts = new Float64Array(counts.length);
  /** The last read that was requested, if others may follow it unasked. */
  let leader = Number.POSITIVE_INFINITY;

  for (let at = 0, start = 0; at < counts.length; start += counts[at++]) {
    const [id, error] = [requestIds[at], errors[at]];
    starts[at] = start;
    if (error >= READ_ERROR_COUNT && error !== NOT_NTFS)
      throw new Nonsense('an error is of no known kind');
    if (error ? counts[at] > 0 : options.self && counts[at] !== 1)
      throw new Nonsense('a read has too many or too few entries');

    if (parents[at] > 0) {
      const parent = at - parents[at];
      const isSubfolder =
        parent >= leader && id < counts[parent] && isFolderAt(columns, starts[parent] + id);
      if (!isSubfolder || error === LATE_ANSWER) throw new Nonsense('a read belongs to no folder');
    } else if (error === LATE_ANSWER) {
      leader = Number.POSITIVE_INFINITY;
    } else {
      if (!pending.has(id) || answered.has(id)) throw new Nonsense('a read was never asked for');
      answered.add(id);
      leader = pending.get(id)?.readsAhead ? at : Number.POSITIVE_INFINITY;
    }

    if (!options.self) checkListing(columns, start, start + counts[at], options);
    else if (!error && columns.types[start] === Type.Sum)
      throw new Nonsense('an entry is of no known type');
  }
  for (const id of answered) pending.delete(id);
}
