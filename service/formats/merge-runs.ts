/** Joins the sorted parts of a huge folder, without making an object for each entry. */

import { ByteRange } from '../../native/engine/byte-range';
import { byTreeOrder, type Named } from '../../native/engine/name-order';
import { type Listing, nameStart, type Position } from '../../shared/batch';
import { columnFor, widestOf } from '../../shared/batch-builder';
import type { Column, TextColumn } from '../../shared/columns';
import { OBJECT_WORK, type Steps } from '../jobs/steps';
import { assembleInSteps, ENTRIES_PER_STEP } from './loading';
import { claimMemory } from './memory';

/** Some of one folder's entries, in tree order. It is never empty, and has no `timeIndexes`. */
export interface Run extends Listing {
  /** A number for each subfolder, which stays with it through the merge. Subfolders come first. */
  subfolders: Uint32Array;
}

/** The next entry of one run. */
interface Head extends Named {
  run: number;
  at: Position;
}

/** For each entry of the merged listing, the index of the run that it comes from. */
function* mergeOrder(runs: readonly Run[]): Steps<Column> {
  const count = runs.reduce((sum, { start, end }) => sum + end - start, 0);
  claimMemory(count * 2);
  const order = columnFor(runs.length, count);
  // Sorted so that the last is the next in tree order.
  const heads: Head[] = [];

  function insert(run: number, at: Position): void {
    const { batch } = runs[run];
    const name = new ByteRange(batch.names, nameStart(batch, at), batch.nameEnds[at]);
    const head = { run, at, name, type: batch.types[at], lead: undefined };
    let [low, high] = [0, heads.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (byTreeOrder(heads[middle], head) >= 0) low = middle + 1;
      else high = middle;
    }
    heads.splice(low, 0, head);
  }

  for (const [run, { start }] of runs.entries()) insert(run, start);
  for (let to = 0; to < count; to++) {
    const { run, at } = heads.pop() as Head;
    order[to] = run;
    if (at + 1 < runs[run].end) insert(run, at + 1);
    yield OBJECT_WORK;
  }
  return order;
}

/** The values of one column of each run, in the merged order and in the widest of their types. */
function* mergeNumbers(columns: Column[], starts: Position[], order: Column): Steps<Column> {
  const widest = widestOf(columns);
  claimMemory(order.length * widest.BYTES_PER_ELEMENT);
  const merged = new (widest.constructor as new (length: number) => Column)(order.length);

  // Leave a column of zeros untouched: the system then gives it no memory.
  const next = starts.slice();
  for (let to = 0; to < order.length; to++) {
    const value = columns[order[to]][next[order[to]]++];
    if (value !== 0) merged[to] = value;
    if (to % ENTRIES_PER_STEP === 0) yield ENTRIES_PER_STEP;
  }
  return merged;
}

function* mergeTexts(
  runs: readonly Run[],
  column: TextColumn,
  order: Column,
): Steps<[Uint8Array, Column]> {
  const texts = runs.map(({ batch }) => batch[column.name]);
  const textEnds = runs.map(({ batch }) => batch[column.ends]);
  const offsetOf = (run: number, at: Position): number => (at === 0 ? 0 : textEnds[run][at - 1]);
  const length = runs.reduce(
    (sum, { start, end }, run) => sum + offsetOf(run, end) - offsetOf(run, start),
    0,
  );

  claimMemory(length + order.length * 4);
  const bytes = new Uint8Array(length);
  const ends = columnFor(length, order.length);
  const next = runs.map(({ start }) => start);

  for (let to = 0, used = 0; length > 0 && to < order.length; to++) {
    const run = order[to];
    const at = next[run]++;
    const end = textEnds[run][at];
    for (let from = offsetOf(run, at); from < end; from++) bytes[used++] = texts[run][from];
    ends[to] = used;
    if (to % ENTRIES_PER_STEP === 0) yield ENTRIES_PER_STEP;
  }
  return [bytes, ends];
}

/** One run with all entries, in a batch of its own. */
export function* mergeRuns(runs: readonly Run[]): Steps<Run> {
  const order = yield* mergeOrder(runs);
  const starts = runs.map(({ start }) => start);
  const batch = yield* assembleInSteps(
    (column) => mergeTexts(runs, column, order),
    ({ name }) =>
      mergeNumbers(
        runs.map((run) => run.batch[name]),
        starts,
        order,
      ),
  );

  const next = runs.map(() => 0);
  const subfolders = new Uint32Array(runs.reduce((sum, run) => sum + run.subfolders.length, 0));
  for (let to = 0; to < subfolders.length; to++) {
    subfolders[to] = runs[order[to]].subfolders[next[order[to]]++];
  }
  return { batch, start: 0, end: order.length, subfolders };
}
