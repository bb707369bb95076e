/** A CSV for a reader: some of a folder's entries, in a chosen order, with further columns. */
import { Flag, isCountedAt } from '../../../shared/batch';
import { EXTRA_COLUMNS, type ExtraColumn } from '../../../shared/csv-columns';
import type { Entry, Measure, Sort } from '../../../shared/entry';
import { createFormats, type Units } from '../../../shared/format';
import { escapeBadBytes } from '../../../shared/names';
import { absolutePath, ancestorsOf, namesIn, parentPath } from '../../../shared/paths';
import type { CsvSeparator, View } from '../../../shared/requests';
import { wholeFoldersAt } from '../../index/tree/chosen';
import { toEntry } from '../../index/tree/entries';
import { type EntryRef, type FolderId, NO_FOLDER } from '../../index/tree/ids';
import { refsBelow, type TraversalOptions } from '../../index/tree/traverse';
import type { Tree } from '../../index/tree/tree';
import { SearchRows } from '../../query/rows/search-rows';
import { SortedChildren } from '../../query/rows/sorted-children';
import type { TreeWithBaseline } from '../../query/rows/sorting';
import { Matches } from '../../query/search/matches';
import type { Cell, Table } from './csv';
import { ENTRY_HEADER, entryCells } from './tables';

export interface ReportOptions extends TraversalOptions {
  only?: 'folders' | 'files';
  sort?: Sort;
  columns?: readonly ExtraColumn[];
  /** For sorting, the readable size and the share. */
  measure: Measure;
  units?: Units;
  separator?: CsvSeparator;
}

export const BY_NAME: Sort = { column: 'name', descending: false };

const HEADERS: Record<ExtraColumn, string> = {
  readable: 'size_readable',
  share: 'share_percent',
  level: 'level',
  parent: 'parent',
  extension: 'extension',
};

/** Whether the options ask for more than the plain export, which has a faster way. */
export function isReport({ only, sort, columns = [] }: Partial<ReportOptions>): boolean {
  const isInTreeOrder = !sort || (sort.column === 'name' && !sort.descending);
  return only !== undefined || !isInTreeOrder || columns.length > 0;
}

/** Each folder before its entries, and those in the view's order, as the tree shows them. */
export function* refsInViewOrder(
  compared: TreeWithBaseline,
  root: FolderId,
  view: View,
  { depth = Number.POSITIVE_INFINITY, filter }: TraversalOptions,
): Generator<EntryRef> {
  const enter = (folder: FolderId) => ({
    children: new SortedChildren(compared, folder, view),
    next: 0,
  });
  const stack = depth > 0 ? [enter(root)] : [];

  for (let level = stack.at(-1); level; level = stack.at(-1)) {
    if (level.next === level.children.count) {
      stack.pop();
      continue;
    }

    const ref = level.children.refAt(level.next++);
    if (ref.batch.flags[ref.at] & Flag.Excluded) continue;
    if (!filter || filter(ref)) yield ref;

    const mayEnter = ref.folder !== NO_FOLDER && isCountedAt(ref.batch, ref.at);
    if (mayEnter && stack.length < depth) stack.push(enter(ref.folder));
  }
}

/** Takes entries in tree order, and sorts them as a search shows its matches. */
export function* sortedAsOneList(
  compared: TreeWithBaseline,
  refs: Iterable<EntryRef>,
  view: View,
): Generator<EntryRef> {
  const matches = new Matches();
  for (const ref of refs) matches.add(ref);

  const rows = new SearchRows(compared, matches, view);
  for (let index = 0; index < rows.count; index++) yield rows.refAt(index);
}

export function isWanted(isFolder: boolean, { only }: ReportOptions): boolean {
  return only === undefined || isFolder === (only === 'folders');
}

/** The root comes first, unless only files are wanted. Several roots follow one another. */
export function* reportEntries(
  compared: TreeWithBaseline,
  root: FolderId,
  options: ReportOptions,
): Generator<Entry> {
  const { tree } = compared;
  const { only, measure, depth, sort = BY_NAME } = options;
  const view = { root: tree.pathOf(root), measure, sort, showHidden: true };
  const filter = (ref: EntryRef): boolean =>
    isWanted(ref.folder !== NO_FOLDER, options) && (options.filter?.(ref) ?? true);

  const tops = wholeFoldersAt(tree, root);

  function* refsBelowAll(): Generator<EntryRef> {
    for (const top of tops) yield* refsBelow(tree, top, { depth, filter });
  }

  // Without their folders, files are ranked as one list.
  const isRanked = sort.column !== 'name' && (only === 'files' || options.filter !== undefined);
  for (const top of tops) {
    if (only !== 'files') yield toEntry(tree, tree.entryOf(top));
    if (isRanked) continue;
    for (const ref of refsInViewOrder(compared, top, view, { depth, filter }))
      yield toEntry(tree, ref);
  }
  if (!isRanked) return;
  for (const ref of sortedAsOneList(compared, refsBelowAll(), view)) yield toEntry(tree, ref);
}

/** The usual columns, and then the chosen ones. Shares and levels count from `root`. */
export function reportTable(
  tree: Tree,
  root: FolderId,
  entries: Iterable<Entry>,
  { columns = [], measure, units = 'decimal', separator }: ReportOptions,
): Table {
  const { rootPath } = tree;
  const top = toEntry(tree, tree.entryOf(root));
  const tops = new Set(wholeFoldersAt(tree, root).map((one) => tree.pathOf(one)));
  /** With several roots, levels count from the one that holds the entry. */
  const topOf = (path: string): string =>
    tops.has(top.path)
      ? top.path
      : ([...ancestorsOf(path), path].find((one) => tops.has(one)) ?? top.path);
  const formats = createFormats(units);
  const chosen = EXTRA_COLUMNS.filter((column) => columns.includes(column));

  // Spreadsheets that split on semicolons expect a decimal comma.
  const percent = (share: number): string =>
    (share * 100).toFixed(1).replace('.', separator === ';' ? ',' : '.');

  const cells: Record<ExtraColumn, (entry: Entry) => Cell> = {
    readable: (entry) =>
      entry.progress === 'unmeasured' ? undefined : formats.bytes(entry[measure]),
    share: (entry) =>
      entry.leftOut || top[measure] === 0 ? undefined : percent(entry[measure] / top[measure]),
    level: ({ path }) => namesIn(path).length - namesIn(topOf(path)).length,
    parent: ({ path }) =>
      path === topOf(path) ? undefined : escapeBadBytes(absolutePath(rootPath, parentPath(path))),
    extension: ({ type, name }) =>
      type === 'file'
        ? /(?<=.\.)[^.\s]+$/s.exec(escapeBadBytes(name))?.[0].toLowerCase()
        : undefined,
  };

  function* rows(): Generator<Cell[]> {
    for (const entry of entries)
      yield [...entryCells(rootPath, entry), ...chosen.map((column) => cells[column](entry))];
  }
  return {
    header: [ENTRY_HEADER, ...chosen.map((column) => HEADERS[column])].join(),
    rows: rows(),
  };
}
