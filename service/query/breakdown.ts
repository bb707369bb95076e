/** Where the space goes, by kind of file, extension or age. The groups add up to the folder's total. */

import {
  isCountedAt,
  type Listing,
  mayBeLinkedAt,
  modifiedAt,
  type Position,
  Type,
} from '../../shared/batch';
import type { Batch } from '../../shared/columns';
import type { Measure } from '../../shared/entry';
import { KIND_LABELS, KINDS, kindOf } from '../../shared/kinds';
import type { Breakdown, BreakdownGroup } from '../../shared/query-results';
import type { FolderId } from '../index/tree/ids';
import { InodeTable } from '../index/tree/inode-table';
import { visitFolders } from '../index/tree/traverse';
import type { Tree } from '../index/tree/tree';
import { decodeExtension, extensionAt, kindAt, NO_EXTENSION } from './extension';
import { rankOf } from './no-blocks';
import { parseAge } from './search/quantities';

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

/** Groups are sorted by number, which puts these before the newest of `AGES`, and after the oldest. */
const FUTURE_GROUP = -1;
const UNDATED_GROUP = AGES.length;

/** Folders have blocks of their own, and links a length, though neither has a kind or an extension. */
const NOT_FILES = { label: 'Folders and links', query: 'not:type:file' };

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
      if (Number.isNaN(modified)) return UNDATED_GROUP;
      if (modified > now + CLOCK_TOLERANCE_MS) return FUTURE_GROUP;
      return earliest.findIndex((time) => modified >= time);
    },
    describe(group) {
      if (group === FUTURE_GROUP)
        return { label: 'In the future', query: 'type:file modified:>now' };
      if (group === UNDATED_GROUP)
        return { label: 'No date', query: 'type:file not:older:1w not:newer:1w' };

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

interface GroupSum
  extends Pick<BreakdownGroup, 'count' | 'size' | 'allocated' | 'countedElsewhere'> {
  /** Above 0, and small enough for an `InodeTable`, which an extension's code is not. */
  id: number;
}

function emptySum(id: number): GroupSum {
  return { id, count: 0, size: 0, allocated: 0, countedElsewhere: 0 };
}

/**
 * Ages come newest first, and the others largest first. A hard-linked file's bytes go to the group
 * of the first name that is met.
 */
export async function breakDown(
  tree: Tree,
  root: FolderId,
  { by, measure, signal }: BreakdownOptions,
): Promise<BreakdownGroup[]> {
  const { groupOf, describe } = GROUPINGS[by]();
  const sums = new Map<number, GroupSum>();
  const notFiles = emptySum(1);
  const groupIdsOfLinked = new InodeTable();
  let folders = 0;

  function sumFor(group: number): GroupSum {
    let sum = sums.get(group);
    if (!sum) {
      sum = emptySum(notFiles.id + sums.size + 1);
      sums.set(group, sum);
    }
    return sum;
  }

  function add(sum: GroupSum, batch: Batch, at: Position): void {
    sum.count++;
    if (mayBeLinkedAt(batch, at)) {
      const countedIn = groupIdsOfLinked.get(batch, at);
      if (countedIn !== 0 && countedIn !== sum.id) sum.countedElsewhere++;
      if (countedIn !== 0) return;
      groupIdsOfLinked.exchange(batch, at, sum.id);
    }
    sum.size += batch.sizes[at];
    sum.allocated += batch.allocated[at];
  }

  function visit(folder: FolderId, { batch, start, end }: Listing): boolean {
    if (folder !== root) folders++;
    notFiles.allocated += tree.table.ownAllocated[folder];

    for (let at = start + tree.table.subfolderCount[folder]; at < end; at++) {
      if (!isCountedAt(batch, at)) continue;
      add(batch.types[at] === Type.File ? sumFor(groupOf(batch, at)) : notFiles, batch, at);
    }
    return true;
  }
  await visitFolders(tree, root, visit, signal);

  const figuresOf = ({ id: _, ...figures }: GroupSum) => figures;
  const groups: BreakdownGroup[] = [...sums]
    .sort(([left], [right]) => left - right)
    .map(([group, sum]) => ({ ...describe(group), ...figuresOf(sum) }));
  if (folders + notFiles.count + notFiles.allocated > 0)
    groups.push({ ...NOT_FILES, ...figuresOf(notFiles), folders });

  const rank = (group: BreakdownGroup): number => rankOf(group[measure], group.size);
  return by === 'age' ? groups : groups.sort((left, right) => rank(right) - rank(left));
}
