import type { Reply, RowWindow } from '../../../shared/contract';
import type { Row } from '../../../shared/entry';
import { DirscopeError } from '../../../shared/errors';
import type { Request, View } from '../../../shared/requests';
import { inodeText } from '../../index/bookmarks';
import type { LiveIndex } from '../../index/live-index';
import { State } from '../../index/tree/folder-table';
import { type EntryRef, NO_FOLDER } from '../../index/tree/ids';
import { isFinished } from '../../index/tree/totals';
import { background } from '../../jobs/background';
import type { Matches } from '../search/matches';
import { runSearch, SearchCache } from '../search/search-cache';
import { Expansion, type OpenFolder } from './expansion';
import { FlatTree } from './flat-tree';
import { NO_ROW, type RowList, rowsOf } from './row-list';
import type { TreeWithBaseline } from './sorting';

/** Each open folder is sorted again when totals change, so their number has a limit. */
const MAX_EXPANDED_AT_ONCE = 5000;

/** About how long it takes to answer a click and to draw its rows. */
const SCAN_REST_MS = 60;

/** What the layers above know of a row. It must answer at once. */
export type Labeller = (ref: EntryRef, path: string) => Pick<Row, 'rebuildable' | 'origin'>;

/** Answers the window's questions about rows, and has what is in view read first. */
export class RowProvider {
  private latest: { flatTree: FlatTree; viewKey: string; version: number } | undefined;
  private lastExpanded = NO_FOLDER;
  /** Counts the requests for rows. */
  private requests = 0;

  private readonly searchCache: SearchCache;
  readonly expansion = new Expansion();

  constructor(
    private readonly index: LiveIndex,
    private readonly compared: TreeWithBaseline,
    private readonly labelsOf: Labeller,
  ) {
    this.searchCache = new SearchCache(index, compared);
  }

  /** Reads a folder that is coming into view, and the expanded ones within it, if they are unread. */
  async load(open: OpenFolder): Promise<void> {
    if (open.folder === NO_FOLDER) return;

    await this.index.ensureListed(open.folder);
    await Promise.all(
      this.expansion.within(this.index.tree, open).map((inner) => this.load(inner)),
    );
  }

  setExpanded(request: Request<'setExpanded'>): Promise<Reply<'setExpanded'>> {
    this.index.source.scan?.reconciler.scheduler.rest(SCAN_REST_MS);

    const number = ++this.requests;
    const answer = this.expand(request).then(() =>
      request.rows && number === this.requests ? this.rows(request.rows) : undefined,
    );
    return background.giveWayTo(answer);
  }

  private async expand({ paths, expanded }: Request<'setExpanded'>): Promise<void> {
    const { index } = this;
    for (const path of paths) this.expansion.set(path, expanded);

    // Several paths are the way down to the last one, and reaching it reads them all.
    const path = paths.at(-1);
    this.lastExpanded = NO_FOLDER;
    if (!expanded || path === undefined) return;

    const folder = await index.readPathTo(path);
    this.lastExpanded = folder;
    if (folder !== NO_FOLDER) index.live?.noteExpanded(folder);
    await this.load({ folder, path });
  }

  async expandToLevel({ root, level }: Request<'expandToLevel'>): Promise<Reply<'expandToLevel'>> {
    const { index, expansion } = this;
    const { tree } = index;
    expansion.collapseAll();

    const paths: string[] = [];
    let folders = [index.folderFor(root)];
    for (let depth = 1; depth < level; depth++) {
      // A mount or an excluded folder is read only when the user opens that one.
      folders = folders
        .flatMap((folder) => [...tree.subfoldersOf(folder)])
        .filter((folder) => !tree.has(folder, State.NotCounted));
      if (paths.length + folders.length > MAX_EXPANDED_AT_ONCE) return { paths, isComplete: false };

      const opened = folders.map((folder) => ({ folder, path: tree.pathOf(folder) }));
      for (const { path } of opened) expansion.set(path, true);
      paths.push(...opened.map(({ path }) => path));
      await Promise.all(opened.map((one) => this.load(one)));
    }
    return { paths, isComplete: true };
  }

  async rows({ view, start, count, holdOrder, anchor }: Request<'rows'>): Promise<RowWindow> {
    this.requests++;
    const searched = view.search
      ? await this.searchCache.resultsFor(view, view.search, holdOrder)
      : undefined;
    const list = searched?.results ?? this.flatTreeFor(view, holdOrder);
    const anchorIndex = anchor ? list.indexOf(anchor.path) : NO_ROW;
    const shift = anchor && anchorIndex !== NO_ROW ? anchorIndex - anchor.index : 0;
    const first = Math.max(Math.min(start + shift, list.count - count), 0);

    const rows = [...rowsOf(list, first, first + count)];
    const closed: number[] = [];
    for (const [offset, row] of rows.entries()) {
      const ref = list.refAt(first + offset);
      this.complete(row, ref);
      if (row.isExpanded === false) closed.push(ref.folder);
    }
    this.noteInView(searched ? undefined : this.latest?.flatTree, closed);

    const ancestors = list
      .ancestorsOf(first)
      .map((index) => this.complete(list.rowAt(index), list.refAt(index)));

    const found = searched && {
      ...searched.results.matches.tally.sum,
      problem: searched.problem,
      hint: searched.hint,
      hiddenCount: searched.hiddenCount,
    };
    return {
      total: list.count,
      start: first,
      rows,
      ancestors,
      time: Date.now(),
      shift,
      isOutOfOrder: list.isOutOfOrder,
      found,
    };
  }

  async shown({ view, paths }: Request<'shown'>): Promise<string[]> {
    // Looking up a match takes a pass over all of them, and a new search clears the selection anyway.
    if (view.search) return paths.filter((path) => this.index.tree.find(path));

    const list = await this.listFor(view);
    return paths.filter((path) => list.indexOf(path) !== NO_ROW);
  }

  /** The matches of the view's search, if it has one that works. */
  async matchesFor(view: View): Promise<Matches | undefined> {
    const searched = view.search
      ? await this.searchCache.resultsFor(view, view.search, true)
      : undefined;
    return searched?.problem ? undefined : searched?.results.matches;
  }

  /** The rows in the order that the window last got. */
  async listFor(view: View): Promise<RowList> {
    if (!view.search) return this.flatTreeFor(view, true);
    return (await this.searchCache.resultsFor(view, view.search, true)).results;
  }

  /** The rows as they are now, whatever the window goes on to ask for. */
  async freshListFor(view: View): Promise<RowList> {
    const { index } = this;
    if (!view.search) return new FlatTree(this.compared, this.expansion, view);

    const { results, problem } = await runSearch(
      index,
      this.compared,
      view,
      view.search,
      index.signal,
    );
    if (problem) throw new DirscopeError('EQUERY', `The search is not valid. ${problem}`);
    return results;
  }

  /** Adds what only the rows in the window have. */
  private complete(row: Row, ref: EntryRef): Row {
    row.inode = inodeText(ref);
    row.change = this.compared.baseline?.changeOf(ref);
    return Object.assign(row, this.labelsOf(ref, row.path));
  }

  private flatTreeFor(view: View, holdOrder: boolean): FlatTree {
    const { expansion } = this;
    const version = this.index.version + expansion.version;
    this.searchCache.cancel();
    const viewKey = JSON.stringify(view);
    const earlier = this.latest?.viewKey === viewKey ? this.latest.flatTree : undefined;

    const isCurrent = earlier && this.latest?.version === version;
    if (isCurrent && (holdOrder || !earlier.isOutOfOrder)) return earlier;

    const flatTree = new FlatTree(this.compared, expansion, view, holdOrder, earlier);
    this.latest = { flatTree, viewKey, version };
    return flatTree;
  }

  /** The folder that was just opened comes first. After it, the closed folders in view. */
  private noteInView(flatTree: FlatTree | undefined, closedInView: number[]): void {
    const { tree, source, live } = this.index;
    live?.setView([...(flatTree?.childrenByFolder.keys() ?? [])], closedInView);

    const isDue = this.lastExpanded !== NO_FOLDER && !isFinished(tree, this.lastExpanded);
    source.scan?.reconciler.prefer(isDue ? [this.lastExpanded] : closedInView);
  }
}
