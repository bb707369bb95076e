/** Compares two folders of one tree, by what the index knows of their entries. */

import { modifiedAt, nameAt, Type, targetAt } from '../../shared/batch';
import { DirscopeError } from '../../shared/errors';
import type {
  Difference,
  DifferenceGroup,
  DifferenceList,
  DiffersIn,
  FolderComparison,
} from '../../shared/folder-comparison';
import { printable } from '../../shared/names';
import { childPath } from '../../shared/paths';
import type { Request } from '../../shared/requests';
import type { LiveIndex } from '../index/live-index';
import { toEntry } from '../index/tree/entries';
import { State } from '../index/tree/folder-table';
import { type EntryRef, type FolderId, NO_FOLDER } from '../index/tree/ids';
import { ABSENT } from '../index/tree/pairing';
import { bytesOf } from '../index/tree/totals';
import type { Tree } from '../index/tree/tree';
import { inSlices, OBJECT_WORK, type Steps, sortInSteps } from '../jobs/steps';
import { isUnscanned, pairUpInSteps } from './changes/pairs';

type Options = Request<'compareFolders'>;

/** The entries of one name in two folders. At least one is set. */
interface Namesakes {
  a?: EntryRef;
  b?: EntryRef;
}

interface Found extends Namesakes {
  folderPath: string;
  /** Those of the larger side. */
  bytes: number;
  differsIn?: DiffersIn;
}

function nameOf({ a, b }: Namesakes): string {
  const { batch, at } = (a ?? b) as EntryRef;
  return nameAt(batch, at);
}

/** Gives the entry at a position of the folder's listing as it is now, even after a new read. */
function entriesOf(tree: Tree, parent: FolderId): (at: number) => EntryRef | undefined {
  const { batch, start } = tree.listingOf(parent);
  const subfolders = tree.subfoldersOf(parent).slice();
  return (at) =>
    at === ABSENT ? undefined : { parent, batch, at, folder: subfolders[at - start] ?? NO_FOLDER };
}

function* forEachName(
  tree: Tree,
  [a, b]: [FolderId, FolderId],
  visit: (pair: Namesakes) => void,
): Steps {
  const [inA, inB] = [entriesOf(tree, a), entriesOf(tree, b)];

  // Listings have their folders first, so a file meets a folder of its name only afterwards.
  const loneFolders = new Map<string, Namesakes>();
  yield* pairUpInSteps(tree.listingOf(a), tree.listingOf(b), (atA, atB) => {
    const pair = { a: inA(atA), b: inB(atB) };
    if (pair.a && pair.b) return visit(pair);

    const name = nameOf(pair);
    const folder = loneFolders.get(name);
    if (folder) [folder.a, folder.b] = [folder.a ?? pair.a, folder.b ?? pair.b];
    else if ((pair.a ?? pair.b)?.folder === NO_FOLDER) visit(pair);
    else loneFolders.set(name, pair);
  });

  for (const pair of loneFolders.values()) {
    visit(pair);
    yield OBJECT_WORK;
  }
}

/** A target or a time that the source has not kept is no difference. */
function differenceOf(a: EntryRef, b: EntryRef, comparesTimes: boolean): DiffersIn | undefined {
  if (a.batch.types[a.at] !== b.batch.types[b.at]) return 'type';
  if (a.folder !== NO_FOLDER) return undefined;

  if (a.batch.types[a.at] === Type.Symlink) {
    const [left, right] = [targetAt(a.batch, a.at), targetAt(b.batch, b.at)];
    if (left && right && left !== right) return 'target';
  }
  if (a.batch.sizes[a.at] !== b.batch.sizes[b.at]) return 'length';

  // Many ways of copying keep only whole seconds.
  const secondOf = ({ batch, at }: EntryRef): number => Math.floor(modifiedAt(batch, at) / 1000);
  return comparesTimes && Math.abs(secondOf(a) - secondOf(b)) > 0 ? 'time' : undefined;
}

function isUnread(tree: Tree, ref: EntryRef): boolean {
  return (
    isUnscanned(tree, ref) || (ref.folder !== NO_FOLDER && !tree.has(ref.folder, State.Listed))
  );
}

function* listOf(tree: Tree, found: readonly Found[], count: number): Steps<DifferenceList> {
  const largest = yield* sortInSteps(found, (left, right) => right.bytes - left.bytes);
  const items: Difference[] = [];

  for (const { folderPath, a, b, differsIn } of largest.slice(0, count)) {
    const path = childPath(folderPath, nameOf({ a, b }));
    items.push({ path, a: a && toEntry(tree, a), b: b && toEntry(tree, b), differsIn });
    yield 2 * OBJECT_WORK;
  }
  return { items, total: found.length };
}

function* compare(
  tree: Tree,
  tops: [FolderId, FolderId],
  { measure, count, comparesTimes }: Options,
): Steps<FolderComparison> {
  const found: Record<DifferenceGroup, Found[]> = {
    onlyInA: [],
    onlyInB: [],
    differs: [],
    unknown: [],
  };
  const pending = [{ folders: tops, folderPath: '' }];
  let alike = 0;

  function classify({ a, b }: Namesakes, folderPath: string): void {
    function add(group: DifferenceGroup, differsIn?: DiffersIn): void {
      const bytes = Math.max(...[a, b].map((ref) => (ref ? bytesOf(tree, ref, measure) : 0)));
      found[group].push({ a, b, folderPath, bytes, differsIn });
    }

    if (!a || !b) add(a ? 'onlyInA' : 'onlyInB');
    else if (isUnread(tree, a) || isUnread(tree, b)) add('unknown');
    else {
      const differsIn = differenceOf(a, b, comparesTimes);
      if (differsIn) add('differs', differsIn);
      else if (a.folder === NO_FOLDER) alike++;
      else
        pending.push({
          folders: [a.folder, b.folder],
          folderPath: childPath(folderPath, nameOf({ a })),
        });
    }
  }

  for (let next = pending.pop(); next; next = pending.pop()) {
    const { folders, folderPath } = next;
    yield* forEachName(tree, folders, (pair) => classify(pair, folderPath));
    yield OBJECT_WORK;
  }

  return {
    groups: {
      onlyInA: yield* listOf(tree, found.onlyInA, count),
      onlyInB: yield* listOf(tree, found.onlyInB, count),
      differs: yield* listOf(tree, found.differs, count),
      unknown: yield* listOf(tree, found.unknown, count),
    },
    alike,
  };
}

/** A folder without a listing would look empty, and all of the other would seem to be only there. */
async function listedFolder(index: LiveIndex, path: string): Promise<FolderId> {
  const { tree } = index;
  const { folder } = index.entry(path);
  const name = printable(path || tree.rootPath);
  if (folder === NO_FOLDER) throw new DirscopeError('ENOTDIR', `${name} is not a folder.`);
  if (tree.isPartial(folder))
    throw new DirscopeError('EINVAL', `${name} is shown only in part, so it cannot be compared.`);

  if (tree.has(folder, State.NeedsRead)) await index.ensureListed(folder);
  if (!tree.has(folder, State.Listed) || tree.table.error[folder])
    throw new DirscopeError('EINVAL', `${name} has not been read, so it cannot be compared.`);
  return folder;
}

/** What only one of two folders has, and what differs between them. It runs in the background queue. */
export async function compareTwoFolders(
  index: LiveIndex,
  options: Options,
): Promise<FolderComparison> {
  const a = await listedFolder(index, options.a);
  const b = await listedFolder(index, options.b);
  return inSlices(compare(index.tree, [a, b], options), index.signal);
}
