/** Tree traversals. None recurses, because trees can be thousands of levels deep. */
import { Flag, isCountedAt, type Listing } from '../../../shared/batch';
import type { Entry } from '../../../shared/entry';
import { TimeSlicer } from '../../jobs/time-slicer';
import { toEntry } from './entries';
import { type EntryRef, type FolderId, NO_FOLDER } from './ids';
import type { Tree } from './tree';

/** Decides which entries a query takes. */
export type EntryFilter = (ref: EntryRef) => boolean;

/**
 * Visits a folder and the counted folders below it, depth first, pausing for other work. A visit
 * that returns false skips what is below that folder.
 */
export async function visitFolders(
  tree: Tree,
  root: FolderId,
  visit: (folder: FolderId, listing: Listing) => boolean,
  signal?: AbortSignal,
): Promise<void> {
  const slicer = new TimeSlicer(signal);
  const stack = [root];

  for (let folder = stack.pop(); folder !== undefined; folder = stack.pop()) {
    const listing = tree.listingOf(folder);
    if (!visit(folder, listing)) continue;

    for (let slot = tree.table.subfolderCount[folder] - 1; slot >= 0; slot--) {
      if (isCountedAt(listing.batch, listing.start + slot))
        stack.push(tree.subfolderAt(folder, slot));
    }
    if (slicer.shouldPause(listing.end - listing.start)) await slicer.pause();
  }
}

/** Iterates over a folder's entries as they are now, even if the folder is read again meanwhile. */
export class ListingCursor {
  private readonly listing: Listing;
  private readonly subfolders: Uint32Array;
  private slot = 0;

  constructor(
    tree: Tree,
    private readonly folder: FolderId,
  ) {
    this.listing = tree.listingOf(folder);
    this.subfolders = tree.subfoldersOf(folder).slice();
  }

  next(): EntryRef | undefined {
    const { batch, start, end } = this.listing;
    const slot = this.slot++;
    if (start + slot >= end) return undefined;

    const folder = slot < this.subfolders.length ? this.subfolders[slot] : NO_FOLDER;
    return { parent: this.folder, batch, at: start + slot, folder };
  }
}

export interface TraversalOptions {
  /** How many levels below the folder to list. Totals still include the deeper ones. */
  depth?: number;
  filter?: EntryFilter;
}

/** Depth first, in tree order. A mount is listed but not entered, and exclusions are left out. */
export function* refsBelow(
  tree: Tree,
  root: FolderId,
  options: TraversalOptions,
): Generator<EntryRef> {
  const { depth = Number.POSITIVE_INFINITY, filter } = options;
  const cursors = depth > 0 ? [new ListingCursor(tree, root)] : [];

  while (cursors.length > 0) {
    const ref = cursors[cursors.length - 1].next();
    if (!ref) {
      cursors.pop();
      continue;
    }

    const { batch, at, folder } = ref;
    if (batch.flags[at] & Flag.Excluded) continue;
    if (!filter || filter(ref)) yield ref;
    if (folder !== NO_FOLDER && cursors.length < depth && isCountedAt(batch, at)) {
      cursors.push(new ListingCursor(tree, folder));
    }
  }
}

export function* entriesBelow(
  tree: Tree,
  root: FolderId,
  options: TraversalOptions,
): Generator<Entry> {
  for (const ref of refsBelow(tree, root, options)) yield toEntry(tree, ref);
}
