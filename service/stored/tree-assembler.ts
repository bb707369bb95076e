import { isCountedAt, type Listing, Type } from '../../shared/batch';
import { buildBatch } from '../../shared/batch-builder';
import type { Batch, Fields } from '../../shared/columns';
import { decodeName } from '../../shared/names';
import { inTreeOrder, orderKey } from '../../shared/order';
import { type FolderId, ROOT } from '../tree/ids';
import { EMPTY_LISTING, Tree } from '../tree/tree';
import { checkNames } from './limits';

const BATCH_ENTRIES = 8192;

/** A folder whose entries are all known. */
export interface FolderContents {
  listing: Listing;
  error: number;
  /** In tree order. One that was not entered has none. */
  subfolders: (FolderContents | undefined)[];
}

export interface ParsedEntry extends Fields {
  contents?: FolderContents;
}

/** Builds a tree from folders that are finished innermost first, packing their entries early. */
export class TreeAssembler {
  /** Complete once `pack` has been called. */
  readonly batches: Batch[] = [];

  private pending: Fields[] = [];
  private unpacked: Listing[] = [];

  addFolder(children: readonly ParsedEntry[], error: number): FolderContents {
    const isFolder = (child: ParsedEntry): boolean => child.type === Type.Directory;
    const sorted = inTreeOrder(children, (child) =>
      orderKey(decodeName(child.name), isFolder(child)),
    );

    const start = this.pending.length;
    const listing = { batch: EMPTY_LISTING.batch, start, end: start + sorted.length };
    for (const child of sorted) this.pending.push(child);
    this.unpacked.push(listing);
    if (this.pending.length >= BATCH_ENTRIES) this.pack();

    return { listing, error, subfolders: sorted.filter(isFolder).map((child) => child.contents) };
  }

  /** Call `pack` first. */
  finish(rootPath: string, root: ParsedEntry): Tree {
    const tree = new Tree(rootPath, { batch: buildBatch([root]), start: 0, end: 1 });
    const queue: [FolderId, FolderContents | undefined][] = [[ROOT, root.contents]];

    for (const [folder, contents] of queue) {
      const listing = contents?.listing ?? EMPTY_LISTING;
      tree.setListing(folder, listing, contents?.error);
      contents?.subfolders.forEach((subfolder, slot) => {
        if (!isCountedAt(listing.batch, listing.start + slot)) return;
        queue.push([tree.subfolderAt(folder, slot), subfolder]);
      });
    }
    return tree;
  }

  /** Puts the entries that are still objects into a batch. */
  pack(): void {
    const batch = buildBatch(this.pending);
    checkNames(batch.names, batch.nameEnds);
    this.batches.push(batch);
    for (const listing of this.unpacked) listing.batch = batch;
    [this.pending, this.unpacked] = [[], []];
  }
}
