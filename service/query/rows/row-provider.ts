import type { Reply, RowWindow } from '../../../shared/contract';
import type { Request, View } from '../../../shared/requests';
import type { Matches } from '../search/matches';
import { State } from '../../index/tree/folder-table';
import { NO_FOLDER } from '../../index/tree/ids';
import { isFinished } from '../../index/tree/totals';
import { FlatTree } from './flat-tree';
import { NO_ROW, type RowList, rowsOf } from './row-list';
import { RebuildableMarks } from '../../advice/rebuildable/marks';
import { runSearch, SearchCache } from '../search/search-cache';
import type { Workspace } from '../../session/workspace';

/** Each open folder is sorted again when totals change, so their number has a limit. */
const MAX_EXPANDED_AT_ONCE = 5000;

/** Answers the window's questions about rows, and has what is in view read first. */
export class RowProvider {
  private latest: { flatTree: FlatTree; viewKey: string; version: number } | undefined;
  private lastExpanded = NO_FOLDER;

  private readonly searchCache: SearchCache;
  private readonly marks: RebuildableMarks;

  constructor(private readonly workspace: Workspace) {
    this.searchCache = new SearchCache(workspace);
    this.marks = new RebuildableMarks(workspace);
  }

  async setExpanded({ paths, expanded }: Request<'setExpanded'>): Promise<void> {
    const { workspace } = this;
    for (const path of paths) workspace.expansion.set(path, expanded);
    workspace.announce();

    // Several paths are the way down to the last one, and reaching it reads them all.
    const path = paths.at(-1);
    this.lastExpanded = NO_FOLDER;
    if (!expanded || path === undefined) return;

    const folder = await workspace.readPathTo(path);
    this.lastExpanded = folder;
    if (folder !== NO_FOLDER) workspace.live?.noteExpanded(folder);
    await workspace.load({ folder, path });
  }

  async expandToLevel({ root, level }: Request<'expandToLevel'>): Promise<Reply<'expandToLevel'>> {
    const { workspace } = this;
    const { tree, expansion } = workspace;
    expansion.collapseAll();
    workspace.announce();

    const paths: string[] = [];
    let folders = [workspace.folderFor(root)];
    for (let depth = 1; depth < level; depth++) {
      // A mount or an excluded folder is read only when the user opens that one.
      folders = folders
        .flatMap((folder) => [...tree.subfoldersOf(folder)])
        .filter((folder) => !tree.has(folder, State.NotCounted));
      if (paths.length + folders.length > MAX_EXPANDED_AT_ONCE) return { paths, isComplete: false };

      const opened = folders.map((folder) => ({ folder, path: tree.pathOf(folder) }));
      for (const { path } of opened) expansion.set(path, true);
      paths.push(...opened.map(({ path }) => path));
      await Promise.all(opened.map((one) => workspace.load(one)));
    }
    return { paths, isComplete: true };
  }

  async rows({ view, start, count, holdOrder, anchor }: Request<'rows'>): Promise<RowWindow> {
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
      row.change = this.workspace.baseline?.changeOf(ref);
      if (ref.folder !== NO_FOLDER) row.rebuildable = this.marks.labelOf(ref.folder, row.path);
      if (row.isExpanded === false) closed.push(ref.folder);
    }
    this.noteInView(searched ? undefined : this.latest?.flatTree, closed);

    const ancestors = list.ancestorsOf(first).map((index) => ({
      ...list.rowAt(index),
      change: this.workspace.baseline?.changeOf(list.refAt(index)),
    }));

    const found = searched && {
      ...searched.results.matches.tally.sum,
      problem: searched.problem,
      hint: searched.hint,
    };
    return {
      total: list.count,
      start: first,
      rows,
      ancestors,
      shift,
      isOutOfOrder: list.isOutOfOrder,
      found,
    };
  }

  async shown({ view, paths }: Request<'shown'>): Promise<string[]> {
    // Looking up a match takes a pass over all of them, and a new search clears the selection anyway.
    if (view.search) return paths.filter((path) => this.workspace.tree.find(path));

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
    const { workspace } = this;
    if (!view.search) return new FlatTree(workspace, workspace.expansion, view);
    return (await runSearch(workspace, view, view.search, workspace.signal)).results;
  }

  private flatTreeFor(view: View, holdOrder: boolean): FlatTree {
    const { expansion, version } = this.workspace;
    this.searchCache.cancel();
    const viewKey = JSON.stringify(view);
    const earlier = this.latest?.viewKey === viewKey ? this.latest.flatTree : undefined;

    const isCurrent = earlier && this.latest?.version === version;
    if (isCurrent && (holdOrder || !earlier.isOutOfOrder)) return earlier;

    const flatTree = new FlatTree(this.workspace, expansion, view, holdOrder, earlier);
    this.latest = { flatTree, viewKey, version };
    return flatTree;
  }

  /** The folder that was just opened comes first. After it, the closed folders in view. */
  private noteInView(flatTree: FlatTree | undefined, closedInView: number[]): void {
    const { tree, source, live } = this.workspace;
    live?.setView([...(flatTree?.childrenByFolder.keys() ?? [])], closedInView);

    const isDue = this.lastExpanded !== NO_FOLDER && !isFinished(tree, this.lastExpanded);
    source.scan?.reconciler.prefer(isDue ? [this.lastExpanded] : closedInView);
  }
}
