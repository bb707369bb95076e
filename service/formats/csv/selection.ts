/** The entries of an export of the selected rows. Each comes once, however the selection nests. */
import { Flag, isCountedAt } from '../../../shared/batch';
import type { Entry } from '../../../shared/entry';
import type { View } from '../../../shared/requests';
import { toEntry } from '../../index/tree/entries';
import { type EntryRef, type FolderId, NO_FOLDER, ROOT } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import type { TreeWithBaseline } from '../../query/rows/sorting';
import { BY_NAME, isWanted, type ReportOptions, refsInViewOrder, sortedAsOneList } from './report';

export interface SelectionOptions extends ReportOptions {
  paths: readonly string[];
  /** Also what is inside each selected folder, down to `depth` levels below it. */
  withContents: boolean;
}

/** The entry, and then each folder above it, up to the root. */
function* refsUpFrom(tree: Tree, start: EntryRef): Generator<EntryRef> {
  let ref = start;
  for (; ref.folder !== ROOT; ref = tree.entryOf(ref.parent)) yield ref;
  yield ref;
}

function inTreeOrder(tree: Tree, refs: readonly EntryRef[]): EntryRef[] {
  const routes = refs.map((ref) => ({
    ref,
    positions: Array.from(refsUpFrom(tree, ref), ({ at }) => at).reverse(),
  }));

  routes.sort(({ positions: left }, { positions: right }) => {
    const fork = left.findIndex((at, level) => at !== right[level]);
    return fork >= 0 && fork < right.length ? left[fork] - right[fork] : left.length - right.length;
  });
  return routes.map(({ ref }) => ref);
}

function isExcluded({ batch, at }: EntryRef): boolean {
  return (batch.flags[at] & Flag.Excluded) !== 0;
}

/**
 * How many levels below a selected entry are written with a selected folder above it. It is 0 if
 * only the entry itself is, and negative if not even that is.
 */
function levelsCovered(
  tree: Tree,
  ref: EntryRef,
  selected: ReadonlySet<FolderId>,
  depth: number,
): number {
  if (isExcluded(ref)) return -1;

  const [, ...above] = refsUpFrom(tree, ref);
  const nearest = above.findIndex(({ folder }) => selected.has(folder));
  // A listing does not enter a mount or an excluded folder.
  const isReached =
    nearest >= 0 && above.slice(0, nearest).every(({ batch, at }) => isCountedAt(batch, at));
  if (!isReached) return -1;

  const levels = depth - nearest - 1;
  return isCountedAt(ref.batch, ref.at) ? levels : Math.min(levels, 0);
}

function isWithinLevels(tree: Tree, ref: EntryRef, folder: FolderId, levels: number): boolean {
  let above = ref.parent;
  for (let level = 1; level <= levels; level++) {
    if (above === folder) return true;
    above = tree.table.parent[above];
  }
  return false;
}

function* selectionRefs(
  compared: TreeWithBaseline,
  view: View,
  options: SelectionOptions,
): Generator<EntryRef> {
  const { tree } = compared;
  const depth = options.withContents ? (options.depth ?? Number.POSITIVE_INFINITY) : 0;
  const refs = [...new Set(options.paths)].flatMap((path) => tree.find(path) ?? []);
  const entered = new Set(
    refs.filter((ref) => ref.folder !== NO_FOLDER && !isExcluded(ref)).map(({ folder }) => folder),
  );
  const isOfWantedType = (ref: EntryRef): boolean => isWanted(ref.folder !== NO_FOLDER, options);

  for (const ref of sortedAsOneList(compared, inTreeOrder(tree, refs), view)) {
    const covered = levelsCovered(tree, ref, entered, depth);
    if (covered < 0 && isOfWantedType(ref)) yield ref;
    if (covered >= depth || !entered.has(ref.folder)) continue;

    yield* refsInViewOrder(compared, ref.folder, view, {
      depth,
      filter: (inner) => isOfWantedType(inner) && !isWithinLevels(tree, inner, ref.folder, covered),
    });
  }
}

/** Each selected entry that still exists, followed by its contents. Files alone are ranked as one list. */
export function* selectionEntries(
  compared: TreeWithBaseline,
  options: SelectionOptions,
): Generator<Entry> {
  const { measure, only, sort = BY_NAME } = options;
  const view = { root: '', measure, sort, showHidden: true };
  const refs = selectionRefs(compared, view, options);

  const isRanked = sort.column !== 'name' && only === 'files';
  for (const ref of isRanked ? sortedAsOneList(compared, refs, view) : refs) {
    yield toEntry(compared.tree, ref);
  }
}
