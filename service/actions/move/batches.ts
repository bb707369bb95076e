/**
 * Items are copied in batches. Flushing takes about as long for many small items as for one, and a
 * batch that is done has freed its space, whatever becomes of the next.
 */
import { Type } from '../../../shared/batch';
import { entriesBottomUp, linkKeyOf } from '../survey/chunks';
import type { Move } from './move';
import { fromTop } from './steps';

const BATCH = { items: 1000, bytes: 256 * 2 ** 20 };

/** The bytes that the progress counts for an item: those of every name of every file. */
export function bytesToCopy({ item }: Move): number {
  let bytes = 0;
  for (const { batch, at } of entriesBottomUp([item]))
    if (batch.types[at] === Type.File) bytes += batch.sizes[at];
  return bytes;
}

/** For each move, the last one that it shares a hard-linked file with. */
function lastLinkedWith(moves: readonly Move[]): number[] {
  const last = moves.map((_, index) => index);
  const firstHolders = new Map<string, number>();

  for (const [index, { item }] of moves.entries()) {
    for (const entry of entriesBottomUp(moves.length > 1 ? [item] : [])) {
      const key = linkKeyOf(entry);
      if (key && !firstHolders.has(key)) firstHolders.set(key, index);
      if (key) last[firstHolders.get(key) as number] = index;
    }
  }
  return last;
}

const drivesOf = ({ item, to }: Move): string => `${item.rootPath}\0${fromTop(to).top}`;

/** A batch goes from one root to one other. Items that share a file stay together, so that it stays one. */
export function* inBatches(moves: readonly Move[]): Generator<Move[]> {
  const lastLinked = lastLinkedWith(moves);
  let [first, bytes, reach] = [0, 0, 0];

  for (const [index, move] of moves.entries()) {
    bytes += bytesToCopy(move);
    reach = Math.max(reach, lastLinked[index]);

    const next = moves.at(index + 1);
    const isFull = reach === index && (bytes >= BATCH.bytes || index + 1 - first >= BATCH.items);
    if (next && !isFull && drivesOf(next) === drivesOf(move)) continue;

    yield moves.slice(first, index + 1);
    [first, bytes] = [index + 1, 0];
  }
}
