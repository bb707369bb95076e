/**
 * Finds the entries that the window has bookmarked, wherever they are now. An entry that may be
 * another one counts as not found, since the user may go on to delete what is selected.
 */
import { type EntryAt, Flag, hasInodeAt, inodeAt } from '../../shared/batch';
import { type Bookmark, bookmarkOf } from '../../shared/bookmarks';
import { clock } from '../../shared/clock';
import { ancestorsOf, childPath, parentPath, pathFrom } from '../../shared/paths';
import { TimeSlicer } from '../jobs/time-slicer';
import type { LiveIndex } from './live-index';
import { isTrash, toEntry } from './tree/entries';
import { type EntryRef, type FolderId, NO_FOLDER, ROOT, TOP } from './tree/ids';
import type { Tree } from './tree/tree';

/** File systems stamp entries by a coarse clock, which may be behind by this much. */
const CLOCK_TICK_MS = 20;
/** One request waits for the disk no longer than this. What is not known by then is not found. */
const PATIENCE_MS = 1500;

/** Looking up one bookmark takes about as long as going over this many entries. */
const LOOKUP_WORK = 100;

/** The device and the inode, as rows and bookmarks have them. */
export function inodeText({ batch, at }: EntryAt): string {
  return `${batch.devices[at]}:${inodeAt(batch, at)}`;
}

function inodeOf({ inode }: Bookmark): bigint {
  return BigInt(inode.slice(inode.indexOf(':') + 1));
}

function bookmarkAt(tree: Tree, ref: EntryRef, seenAt: number): Bookmark {
  return bookmarkOf(toEntry(tree, ref), inodeText(ref), seenAt);
}

function isUnchanged(before: Bookmark, now: Bookmark): boolean {
  return before.size === now.size && before.modified === now.modified;
}

/** ext4 gives a freed inode to the next new entry, which only its birth time gives away. */
function wasBornBefore({ seenAt, modified }: Bookmark, born: number): boolean {
  return (
    born <= seenAt - CLOCK_TICK_MS || (modified !== null && born <= Math.min(modified, seenAt))
  );
}

function liesInTrash(tree: Tree, parent: FolderId): boolean {
  for (let step = parent; step !== ROOT && step !== TOP; step = tree.table.parent[step]) {
    if (isTrash(tree, step)) return true;
  }
  return false;
}

/** Every entry that has the device and inode of one of the bookmarks, by those. */
async function entriesByInode(
  { tree, signal }: LiveIndex,
  bookmarks: readonly Bookmark[],
): Promise<Map<string, EntryRef[]>> {
  const found = new Map(bookmarks.map(({ inode }): [string, EntryRef[]] => [inode, []]));
  const lowHalves = new Set(bookmarks.map((one) => Number(BigInt.asUintN(32, inodeOf(one)))));
  const slicer = new TimeSlicer(signal);

  for (let folder = ROOT; folder < tree.table.length; folder++) {
    const { batch, start, end } = tree.listingOf(folder);
    for (let at = start; at < end; at++) {
      if (lowHalves.has(batch.inodesLow[at]) && hasInodeAt(batch, at))
        found.get(inodeText({ batch, at }))?.push(tree.entryAt(folder, at - start));
    }
    if (slicer.shouldPause(end - start)) await slicer.pause();
  }
  return found;
}

/** The work of one request. */
class Lookup {
  private readonly found = new Map<Bookmark, Bookmark>();
  /** The new path of each bookmarked folder that has moved, by its old one. */
  private readonly moves = new Map<string, string>();

  constructor(
    private readonly index: LiveIndex,
    private readonly timeUp: Promise<undefined>,
  ) {}

  async entryAt(path: string): Promise<EntryRef | undefined> {
    const { index } = this;
    const known = index.tree.find(path);
    if (known) return known;

    const read = async (): Promise<void> => {
      const parent = await index.readPathTo(parentPath(path));
      if (parent !== NO_FOLDER) await index.ensureListed(parent);
    };
    await Promise.race([read(), this.timeUp]);
    return index.tree.find(path);
  }

  async follow(bookmarks: readonly Bookmark[]): Promise<(Bookmark | null)[]> {
    const slicer = new TimeSlicer(this.index.signal);
    const tries: Promise<void>[] = [];
    for (const one of bookmarks) {
      tries.push(this.tryPath(one, one.path));
      // The awaited part of a try takes longer than its start, so it has to run before the clock is read.
      await undefined;
      if (slicer.shouldPause(LOOKUP_WORK)) await slicer.pause();
    }
    await Promise.all(tries);

    const missing = bookmarks.filter((one) => !this.found.has(one));
    if (missing.length > 0 && this.index.source.scan) await this.search(missing);
    return bookmarks.map((one) => this.found.get(one) ?? null);
  }

  private async search(missing: readonly Bookmark[]): Promise<void> {
    const entries = await entriesByInode(this.index, missing);
    // Of a file's several names, any may have been there all along.
    const single = missing.filter((one) => !one.hasOtherNames);
    await Promise.all(single.map((one) => this.tryMove(one, entries.get(one.inode) ?? [])));

    // A folder that has moved is measured afresh, so the index may not have what is in it yet.
    await Promise.all(
      missing.map((one) => {
        const folder = ancestorsOf(one.path).findLast((path) => this.moves.has(path));
        if (folder === undefined || this.found.has(one)) return undefined;
        return this.tryPath(
          one,
          childPath(this.moves.get(folder) ?? '', pathFrom(folder, one.path)),
        );
      }),
    );
  }

  /** Takes the entry at the path where the bookmark's is expected, if it is that one. */
  private async tryPath(bookmark: Bookmark, path: string): Promise<void> {
    const ref = await this.entryAt(path);
    if (!ref) return;

    const now = bookmarkAt(this.index.tree, ref, bookmark.seenAt);
    if (now.type === bookmark.type && (await this.hasStayed(bookmark, now, ref)))
      this.found.set(bookmark, now);
  }

  private async hasStayed(before: Bookmark, now: Bookmark, ref: EntryRef): Promise<boolean> {
    const { scan } = this.index.source;
    const isFolder = now.type === 'directory';
    // Merely asking about a mount may hang, or mount a drive.
    const isMount = (ref.batch.flags[ref.at] & (Flag.Mount | Flag.Pseudo)) !== 0;
    if (now.path === '' || (isFolder && isMount)) return true;
    if (!scan) return isUnchanged(before, now);

    // Devices are left out of this, since they may be numbered anew at each start of the system.
    if (inodeOf(before) !== inodeOf(now))
      return !scan.mounts.hasStableInodes(ref.batch.devices[ref.at]) && isUnchanged(before, now);
    if (isUnchanged(before, now)) return true;

    const born = await this.birthOf(now);
    return born !== undefined && (Number.isNaN(born) ? isFolder : wasBornBefore(before, born));
  }

  /** Takes the one entry that has the bookmark's inode, if the inode has not been used again. */
  private async tryMove(before: Bookmark, candidates: readonly EntryRef[]): Promise<void> {
    const { tree } = this.index;
    const [ref] = candidates;
    if (candidates.length !== 1 || liesInTrash(tree, ref.parent)) return;

    // The search has pauses, in which the entry may have left the index.
    const current = tree.find(tree.pathOfEntry(ref));
    const now = current && bookmarkAt(tree, current, before.seenAt);
    if (!now || now.inode !== before.inode || now.type !== before.type) return;

    const born = await this.birthOf(now);
    if (born === undefined || !(Number.isNaN(born) || wasBornBefore(before, born))) return;

    // The row may have been out of date when it was chosen. A write proves that the entry existed.
    const wasWrittenTo = before.modified !== null && born <= before.modified;
    if (!wasWrittenTo && !isUnchanged(before, now)) return;

    this.found.set(before, now);
    if (now.type === 'directory') this.moves.set(before.path, now.path);
  }

  /** NaN where the file system keeps no birth times. Nothing if the disk does not show that entry. */
  private async birthOf(entry: Bookmark): Promise<number | undefined> {
    const fresh = await Promise.race([this.index.source.scan?.describe(entry.path), this.timeUp]);
    if (!fresh || fresh.error || inodeAt(fresh.batch, fresh.start) !== inodeOf(entry))
      return undefined;
    return fresh.batch.created?.[fresh.start] ?? Number.NaN;
  }
}

async function withLookup<Result>(
  index: LiveIndex,
  work: (lookup: Lookup) => Promise<Result>,
): Promise<Result> {
  let cancelTimer = (): void => {};
  const timeUp = new Promise<undefined>((resolve) => {
    cancelTimer = clock.after(PATIENCE_MS, () => resolve(undefined));
  });
  return work(new Lookup(index, timeUp)).finally(cancelTimer);
}

/** A bookmark for what is at each path now, or null. */
export function makeBookmarks(
  index: LiveIndex,
  paths: readonly string[],
): Promise<(Bookmark | null)[]> {
  return withLookup(index, (lookup) =>
    Promise.all(
      paths.map(async (path) => {
        const ref = await lookup.entryAt(path);
        return ref ? bookmarkAt(index.tree, ref, Date.now()) : null;
      }),
    ),
  );
}

/** Each bookmark as its entry is now, or null if that has gone, or is in a trash. */
export function followBookmarks(
  index: LiveIndex,
  bookmarks: readonly Bookmark[],
): Promise<(Bookmark | null)[]> {
  return withLookup(index, (lookup) => lookup.follow(bookmarks));
}
