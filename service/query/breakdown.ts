/** Where the space goes, by kind of file, extension or age. The groups add up to the folder's total. */

import { bandOf, describeBand } from '../../shared/ages';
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

/** Folders have blocks of their own, and links a length, though neither has a kind or an extension. */
const NOT_FILES = { label: 'Folders and links', query: 'not:type:file' };

interface Grouping {
  groupOf(batch: Batch, at: Position): number;
  describe(group: number): Pick<BreakdownGroup, 'label' | 'query' | 'kind' | 'band'>;
}

function byAge(): Grouping {
  const now = Date.now();
  return {
    groupOf: (batch, at) => bandOf(modifiedAt(batch, at), now),
    describe: (band) => ({ ...describeBand(band), band }),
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
