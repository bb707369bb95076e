import type { RowWindow } from '../../shared/contract';
import type { Request, View } from '../../shared/requests';
import { isFinished } from '../tree/totals';
import { NO_FOLDER } from '../tree/tree';
import { Outline } from '../view/outline';
import { NO_ROW, type RowList, rowsOf } from '../view/row-list';
import type { Workspace } from './workspace';

/** Answers the window's questions about rows, and steers the walk to where the user looks. */
export class Browsing {
  private latest: { outline: Outline; viewKey: string; version: number } | undefined;
  private lastExpanded = NO_FOLDER;

  constructor(private readonly workspace: Workspace) {}

  async setExpanded({ paths, expanded }: Request<'setExpanded'>): Promise<void> {
    const { workspace } = this;
    for (const path of paths) workspace.expansion.set(path, expanded);
    workspace.announce();

    // Several paths are the way down to the last one, and reaching it reads them all.
    const path = paths.at(-1);
    this.lastExpanded = NO_FOLDER;
    if (!expanded || path === undefined) return;

    const folder = await workspace.reach(path);
    this.lastExpanded = folder;
    await workspace.load({ folder, path });
  }

  rows({ view, start, count, holdOrder, anchor }: Request<'rows'>): RowWindow {
    const list = this.listFor(view, holdOrder);
    const anchorIndex = anchor ? list.indexOf(anchor.path) : NO_ROW;
    const shift = anchor && anchorIndex !== NO_ROW ? anchorIndex - anchor.index : 0;
    const first = Math.max(Math.min(start + shift, list.count - count), 0);
    const rows = [...rowsOf(list, first, first + count)];

    const closed = rows.flatMap((row, offset) =>
      row.isExpanded === false ? [list.refAt(first + offset).folder] : [],
    );
    this.steerWalk(closed);
    return { total: list.count, start: first, rows, shift, isOutOfOrder: list.isOutOfOrder };
  }

  /** With `holdOrder`, the rows are in the order that the window last got. */
  listFor(view: View, holdOrder = true): RowList {
    const { tree, expansion, version } = this.workspace;
    const viewKey = JSON.stringify(view);
    const earlier = this.latest?.viewKey === viewKey ? this.latest.outline : undefined;

    const isCurrent = earlier && this.latest?.version === version;
    if (isCurrent && (holdOrder || !earlier.isOutOfOrder)) return earlier;

    const outline = new Outline(tree, expansion, view, holdOrder, earlier);
    this.latest = { outline, viewKey, version };
    return outline;
  }

  /** The folder that was just opened comes first. After it, the closed folders in view. */
  private steerWalk(closedInView: number[]): void {
    const { tree, source } = this.workspace;
    const isDue = this.lastExpanded !== NO_FOLDER && !isFinished(tree, this.lastExpanded);
    source.scan?.prefer(isDue ? [this.lastExpanded] : closedInView);
  }
}
