/**
 * Builds a tree from entries that arrive depth first and unsorted. An entry costs ten times more as
 * an object than in a batch, so only a few thousand are objects at a time, whatever the tree's shape.
 */

import { byTreeOrder, type Named } from '../../native/engine/name-order';
import { isCountedAt, Type } from '../../shared/batch';
import { buildBatch, columnFor, toColumn } from '../../shared/batch-builder';
import { assembleBatch, type Batch, type Column, type Fields } from '../../shared/columns';
import { grown } from '../index/tree/folder-table';
import { ROOT } from '../index/tree/ids';
import { EMPTY_LISTING, Tree } from '../index/tree/tree';
import { OBJECT_WORK, type Steps } from '../jobs/steps';
import { checkNames } from './limits';
import { makeRoom } from './loading';
import { claimMemory } from './memory';
import { mergeRuns, type Run } from './merge-runs';

const BATCH_ENTRIES = 4096;
/** About what an entry takes in a batch, without its name. */
const BYTES_PER_ENTRY = 48;

/** The fields of a finished folder's record. Its subfolders' records are listed after them. */
const Field = { Batch: 0, Start: 1, End: 2, Error: 3, Subfolders: 4 } as const;
/** The record of a folder that was not entered: all zeros, which is an empty listing. */
const NO_RECORD = 0;

export interface ParsedEntry extends Omit<Fields, 'name' | 'target'>, Named {
  /** For a folder, what `leave` has returned. */
  record?: number;
}

interface OpenFolder {
  /** The entries that are still objects. */
  loose: ParsedEntry[];
  /** The entries that have been packed early. */
  runs: Run[];
}

const isFolder = (entry: ParsedEntry): boolean => entry.type === Type.Directory;

function recordsOf(entries: readonly ParsedEntry[]): number[] {
  return entries.filter(isFolder).map((entry) => entry.record ?? NO_RECORD);
}

function joinNames(entries: readonly ParsedEntry[]): [Uint8Array, Column] {
  const names = new Uint8Array(entries.reduce((sum, { name }) => sum + name.length, 0));
  const ends = columnFor(names.length, entries.length);
  let used = 0;
  entries.forEach(({ name }, at) => {
    used = name.copyTo(names, used);
    ends[at] = used;
  });
  return [names, ends];
}

function checkedBatch(entries: readonly ParsedEntry[]): Batch {
  const values = new Float64Array(entries.length);
  const hasInodes = entries.some(({ inode }) => inode);
  const batch = assembleBatch(
    ({ field }) =>
      field === 'name' ? joinNames(entries) : [new Uint8Array(), new Uint8Array(entries.length)],
    ({ kind, get, isOnlyForLinks }) => {
      if (isOnlyForLinks && !hasInodes) return new Uint8Array(entries.length);

      const unknown = kind === 'time' ? Number.NaN : 0;
      for (let at = 0; at < entries.length; at++) values[at] = get(entries[at]) ?? unknown;
      return toColumn(kind, values);
    },
  );
  checkNames(batch.names, batch.nameEnds);
  return batch;
}

/** Moves the loose entries of these folders into one batch, as a new run of each. */
function packRuns(folders: readonly OpenFolder[]): void {
  const withLoose = folders.filter(({ loose }) => loose.length > 0);
  const parts = withLoose.map(({ loose }) => loose.sort(byTreeOrder));
  const batch = checkedBatch(([] as ParsedEntry[]).concat(...parts));

  let start = 0;
  for (const [index, folder] of withLoose.entries()) {
    const end = start + parts[index].length;
    folder.runs.push({ batch, start, end, subfolders: Uint32Array.from(recordsOf(parts[index])) });
    folder.loose = [];
    start = end;
  }
}

export class TreeAssembler {
  /** Complete once `mergeHugeFolders` and `pack` have been called. */
  readonly batches: Batch[] = [EMPTY_LISTING.batch];

  private readonly open: OpenFolder[] = [];
  private looseCount = 0;
  /** The entries of finished folders that will make up the next of `batches`. */
  private pending: ParsedEntry[] = [];
  /** The records of finished folders, one after another. A record is known by its offset. */
  private records = new Uint32Array(1024);
  private recordsEnd: number = Field.Subfolders;
  private folderCount = 0;
  /** Finished folders whose records wait for their runs to be merged. */
  private readonly unmerged: { record: number; runs: Run[] }[] = [];

  /** Opens a folder inside the current one. */
  enter(): void {
    this.open.push({ loose: [], runs: [] });
  }

  /** Adds an entry to the current folder. A subfolder is added after it has been left. */
  add(entry: ParsedEntry): void {
    claimMemory(BYTES_PER_ENTRY + entry.name.length);
    this.open[this.open.length - 1].loose.push(entry);
    if (isFolder(entry)) this.folderCount++;
    if (++this.looseCount < BATCH_ENTRIES) return;

    packRuns(this.open);
    this.looseCount = 0;
  }

  /** Finishes the current folder, and returns its record. */
  leave(error: number): number {
    const folder = this.open.pop() as OpenFolder;
    this.looseCount -= folder.loose.length;
    return folder.runs.length > 0
      ? this.finishRuns(folder, error)
      : this.finishLoose(folder, error);
  }

  /** Puts the entries of finished folders that are still objects into a batch. */
  pack(): void {
    if (this.pending.length === 0) return;
    this.batches.push(checkedBatch(this.pending));
    this.pending = [];
  }

  /** Gives each huge folder that has been left a batch of its own. */
  *mergeHugeFolders(): Steps {
    for (const { record, runs } of this.unmerged.splice(0)) {
      const { batch, start, end, subfolders } = yield* mergeRuns(runs);

      // Records already name the pending entries' batch by its index, so that one goes first.
      this.pack();
      this.records.set([this.batches.push(batch) - 1, start, end], record);
      this.records.set(subfolders, record + Field.Subfolders);
    }
  }

  /** Call it once `batches` is complete. */
  *finish(rootPath: string, root: ParsedEntry): Steps<Tree> {
    const rootBatch = buildBatch([{ ...root, name: root.name.view() }]);
    const tree = new Tree(rootPath, { batch: rootBatch, start: 0, end: 1 });
    const { records } = this;
    yield* makeRoom(tree, ROOT + 1 + this.folderCount);

    // A new tree numbers its folders as they are added, so this goes breadth first.
    const recordOfFolder = new Uint32Array(ROOT + 1 + this.folderCount);
    recordOfFolder[ROOT] = root.record ?? NO_RECORD;
    for (let folder = ROOT; folder < tree.table.length; folder++) {
      const self = tree.entryOf(folder);
      if (!isCountedAt(self.batch, self.at)) continue;

      const record = recordOfFolder[folder];
      const batch = this.batches[records[record + Field.Batch]];
      const [start, end] = [records[record + Field.Start], records[record + Field.End]];
      tree.setListing(folder, { batch, start, end }, records[record + Field.Error]);
      for (let slot = 0; slot < tree.table.subfolderCount[folder]; slot++) {
        recordOfFolder[tree.subfolderAt(folder, slot)] = records[record + Field.Subfolders + slot];
      }
      yield end - start + OBJECT_WORK;
    }
    return tree;
  }

  private finishLoose({ loose }: OpenFolder, error: number): number {
    if (loose.length === 0) return error ? this.addRecord([0, 0, 0, error], []) : NO_RECORD;

    const entries = loose.sort(byTreeOrder);
    const start = this.pending.length;
    const end = this.pending.push(...entries);
    const record = this.addRecord([this.batches.length, start, end, error], recordsOf(entries));
    if (end >= BATCH_ENTRIES) this.pack();
    return record;
  }

  private finishRuns(folder: OpenFolder, error: number): number {
    packRuns([folder]);
    const { runs } = folder;
    const subfolderCount = runs.reduce((sum, { subfolders }) => sum + subfolders.length, 0);
    const record = this.addRecord([0, 0, 0, error], new Uint32Array(subfolderCount));
    this.unmerged.push({ record, runs });
    return record;
  }

  private addRecord(
    fields: [batch: number, start: number, end: number, error: number],
    subfolders: ArrayLike<number>,
  ): number {
    const record = this.recordsEnd;
    this.recordsEnd += Field.Subfolders + subfolders.length;
    if (this.recordsEnd > this.records.length) {
      claimMemory(this.recordsEnd * 2 * Uint32Array.BYTES_PER_ELEMENT);
      this.records = grown(this.records, this.recordsEnd * 2);
    }

    this.records.set(fields, record);
    this.records.set(subfolders, record + Field.Subfolders);
    return record;
  }
}
