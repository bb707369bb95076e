/** Where the space goes, by kind of file, extension or age. Only regular files take part. */

import { isCountedAt, type Listing, modifiedAt, type Position, Type } from '../../shared/batch';
import type { Batch } from '../../shared/columns';
import type { Measure } from '../../shared/entry';
import { KIND_LABELS, KINDS, kindOf } from '../../shared/kinds';
import type { Breakdown, BreakdownGroup } from '../../shared/query-results';
import type { FolderId } from '../index/tree/ids';
import { visitFolders } from '../index/tree/traverse';
import type { Tree } from '../index/tree/tree';
import { decodeExtension, extensionAt, kindAt, NO_EXTENSION } from './extension';
import { rankOf } from './no-blocks';
import { parseAge } from './search/quantities';
import { Tally } from './tally';

const AGES = [
  { label: 'Under a week', under: '1w' },
  { label: 'A week to a month', under: '1m' },
  { label: '1 to 6 months', under: '6m' },
  { label: '6 to 12 months', under: '1y' },
  { label: '1 to 2 years', under: '2y' },
  { label: '2 to 5 years', under: '5y' },
  { label: 'Over 5 years' },
];

/** Clocks and time zones differ, so a file dated up to this far ahead still counts as new. */
const CLOCK_TOLERANCE_MS = 24 * 60 * 60 * 1000;

const NO_GROUP = -1;
/** Groups are sorted by number, which puts this one before the newest of `AGES`. */
const FUTURE_GROUP = -2;

interface Grouping {
  groupOf(batch: Batch, at: Position): number;
  describe(group: number): Pick<BreakdownGroup, 'label' | 'query' | 'kind'>;
}

function byAge(): Grouping {
  const now = Date.now();
  const earliest = AGES.map(({ under }) => (under ? now - parseAge(under) : -Infinity));

  return {
    groupOf(batch, at) {
      const modified = modifiedAt(batch, at);
      if (modified > now + CLOCK_TOLERANCE_MS) return FUTURE_GROUP;
      return earliest.findIndex((time) => modified >= time);
    },
    describe(group) {
      if (group === FUTURE_GROUP)
        return { label: 'In the future', query: 'type:file modified:>now' };

      const [over, { label, under }] = [AGES[group - 1]?.under, AGES[group]];
      const terms = ['type:file', over && `older:${over}`, under && `newer:${under}`];
      return { label, query: terms.filter(Boolean).join(' ') };
    },
  };
}

const GROUPINGS: Record<Breakdown, () => Grouping> = {
  age: byAge,
  kind: () => ({
    groupOf: (batch, at) => KINDS.indexOf(kindAt(batch, at)),
    describe(group) {
      const kind = KINDS[group];
      return { label: KIND_LABELS[kind], query: `kind:${kind}`, kind };
    },
  }),
  extension: () => ({
    groupOf: extensionAt,
    describe(code) {
      const text = decodeExtension(code);
      if (code === NO_EXTENSION) return { label: 'No extension', query: 'ext:-', kind: 'other' };
      return { label: `.${text}`, query: `ext:${text}`, kind: kindOf(text) };
    },
  }),
};

export interface BreakdownOptions {
  by: Breakdown;
  measure: Measure;
  signal?: AbortSignal;
}

/** Ages come newest first, and the others largest first. A file without a date has no age. */
export async function breakDown(
  tree: Tree,
  root: FolderId,
  { by, measure, signal }: BreakdownOptions,
): Promise<BreakdownGroup[]> {
  const { groupOf, describe } = GROUPINGS[by]();
  const tallies = new Map<number, Tally>();

  function visit(_folder: FolderId, { batch, start, end }: Listing): boolean {
    for (let at = start; at < end; at++) {
      const isFile = batch.types[at] === Type.File && isCountedAt(batch, at);
      const group = isFile ? groupOf(batch, at) : NO_GROUP;
      if (group === NO_GROUP) continue;

      const tally = tallies.get(group) ?? new Tally();
      if (tally.count++ === 0) tallies.set(group, tally);
      tally.addBytes(batch, at);
    }
    return true;
  }
  await visitFolders(tree, root, visit, signal);

  const slices = [...tallies]
    .sort(([left], [right]) => left - right)
    .map(([group, tally]) => ({ ...describe(group), ...tally.sum }));
  const rank = (group: BreakdownGroup): number => rankOf(group[measure], group.size);
  return by === 'age' ? slices : slices.sort((left, right) => rank(right) - rank(left));
}
