import { mkdir, readFile, rm, rmdir, statfs } from 'node:fs/promises';
import { explain } from '../../../shared/errors';
import { ancestorsOf, childPath, pathBelow, segmentsOf } from '../../../shared/paths';
import { defaultVisit, type PastSize, type RootSummary } from '../../../shared/visits';
import { writeAtomically } from '../../formats/output/write-file';
import type { StoredScan } from '../../formats/stored';
import { FORMATS } from '../../formats/table';
import { ROOT } from '../../index/tree/ids';
import { updateTotals } from '../../index/tree/totals';
import type { Tree } from '../../index/tree/tree';
import { encodeFolderTotals, FolderTotals, type PastTotals, readOneTotal } from './folder-totals';
import {
  listVisitFiles,
  newVisitFile,
  rootKeyOf,
  statFiles,
  totalsPathOf,
  trim,
  type VisitFile,
} from './visit-files';

const USUAL_BYTES = 256 * 10 ** 6;
/** The store grows beyond its usual size to hold this many of its largest visit, within two limits. */
const LARGE_VISITS = 4;
const MAX_BYTES = 4 * 10 ** 9;
const MAX_SHARE_OF_FREE_SPACE = 0.1;
const PRIVATE = { mode: 0o600 };

/** Why `save` did not keep a visit, for the user. */
export const NO_ROOM_FOR_VISIT =
  'it is too large, since remembered scans take at most 4 GB, and over 256 MB only up to a tenth of the free space';

/** How much all visits may take. A disk that fills up stops the store's growth, but does not shrink it. */
export function roomForVisits(bytes: {
  largestVisit: number;
  stored: number;
  free: number;
}): number {
  const affordable = Math.max(bytes.stored, (bytes.free + bytes.stored) * MAX_SHARE_OF_FREE_SPACE);
  return Math.max(USUAL_BYTES, Math.min(bytes.largestVisit * LARGE_VISITS, affordable, MAX_BYTES));
}

function pathInVisit({ below }: Visit, path: string): string {
  return path === '' ? below : childPath(below, path);
}

/** A visit that has measured a root. It may have been a scan of a folder above that root. */
export interface Visit extends VisitFile {
  /** The root's path from that of the scan. */
  below: string;
}

/** Takes a folder's path from the root. */
export type TotalsLookup = (path: string) => PastTotals | undefined;

/** If part of the nearest folder above was unreadable, the folder may have been there after all. */
function totalsOfAbsent(path: string, totalsAt: TotalsLookup): PastTotals | undefined {
  const above = ancestorsOf(path).reverse().map(totalsAt).find(Boolean);
  return above && { size: 0, allocated: 0, files: 0, folders: 0, isLowerBound: above.isLowerBound };
}

/** Dated scans of recent roots, in a folder that only the user can read. Several processes may share it. */
export class VisitStore {
  /** By root: the visit that a window of this process saved last, and the rules of its scan. */
  readonly lastSaves = new Map<string, { takenAt: number; rules: string }>();
  /** A fixed limit, in place of `roomForVisits`. */
  private readonly maxBytes: number | undefined;
  /** Totals that had to be worked out from a snapshot. A read-only store has nowhere else for them. */
  private readonly rebuilt = new Map<string, FolderTotals | undefined>();
  readonly isReadOnly: boolean;

  constructor(
    private readonly folder: string,
    { maxBytes, isReadOnly = false }: { maxBytes?: number; isReadOnly?: boolean } = {},
  ) {
    this.maxBytes = maxBytes;
    this.isReadOnly = isReadOnly;
  }

  /** Oldest first. */
  async visitsOf(rootPath: string): Promise<Visit[]> {
    const belowByKey = new Map(
      segmentsOf(rootPath).map(({ path }) => [rootKeyOf(path), pathBelow(path, rootPath) ?? '']),
    );
    belowByKey.set(rootKeyOf(rootPath), '');

    const visits: Visit[] = [];
    for (const file of await listVisitFiles(this.folder, new Set(belowByKey.keys()))) {
      // A scan of a folder above may have left this one out, as a mount or by an exclusion.
      const visit = { ...file, below: belowByKey.get(file.key) ?? '' };
      if (visit.below === '' || (await this.totalsOf(visit))('')) visits.push(visit);
    }
    return visits;
  }

  async load({ path }: VisitFile, signal?: AbortSignal): Promise<StoredScan> {
    const { openStored } = await import('../../formats/open-stored');
    return openStored(path, signal);
  }

  /** A visit that cannot be read knows no folder. */
  async totalsOf(visit: Visit): Promise<TotalsLookup> {
    const totals = await readFile(totalsPathOf(visit))
      .then((bytes) => new FolderTotals(bytes))
      .catch(() => this.rebuildTotals(visit));
    return (path) => totals?.get(pathInVisit(visit, path));
  }

  /** A folder's total at each visit that can be read. It is 0 where the visit counted no such folder. */
  async sizesOf(visits: readonly Visit[], path: string): Promise<PastSize[]> {
    const found = await Promise.all(
      visits.map((visit) =>
        readOneTotal(totalsPathOf(visit), pathInVisit(visit, path)).catch(() => undefined),
      ),
    );

    const sizes: PastSize[] = [];
    for (const [index, visit] of visits.entries()) {
      const totals = found[index] ?? (await this.totalsOrAbsent(visit, path));
      if (!totals) continue;

      const { size, allocated, isLowerBound } = totals;
      sizes.push({ takenAt: visit.takenAt, size, allocated, isLowerBound });
    }
    return sizes;
  }

  async summaryOf(rootPath: string): Promise<RootSummary | undefined> {
    const visits = await this.visitsOf(rootPath);
    const last = visits.pop();
    const before = last && defaultVisit(visits, last.takenAt);
    const [latest] = await this.sizesOf(last ? [last] : [], '');
    const [earlier] = await this.sizesOf(before ? [before] : [], '');
    return latest && { latest, earlier };
  }

  /**
   * Adds a visit, from a tree whose totals are up to date. False if it alone exceeds the size limit.
   * `replaces` is the time of a visit to the same root, which goes once the new one is written.
   */
  async save(
    tree: Tree,
    signal?: AbortSignal,
    takenAt = Date.now(),
    replaces?: number,
  ): Promise<boolean> {
    await mkdir(this.folder, { recursive: true, mode: 0o700 }).catch((error: unknown) => {
      throw explain(error, 'write', this.folder);
    });

    const stored = await this.bytes();
    const free = await statfs(this.folder).then(
      ({ bavail, bsize }) => bavail * bsize,
      () => 0,
    );

    // The visit exists once its snapshot does, so that is written last.
    const file = newVisitFile(this.folder, tree.rootPath, takenAt);
    const { version } = tree;
    const totals = Buffer.concat(await encodeFolderTotals(tree, signal));
    await writeAtomically(totalsPathOf(file), [totals], { ...PRIVATE, signal });
    await writeAtomically(file.path, await FORMATS.snapshot.write(tree, ROOT, takenAt), {
      ...PRIVATE,
      signal,
    });
    if (tree.version !== version) await this.correctTotals(file, tree, totals, signal);

    if (replaces !== undefined && replaces !== takenAt) {
      const old = newVisitFile(this.folder, tree.rootPath, replaces);
      // On Windows, a file that another process is reading cannot go. It then stays as a visit.
      await rm(old.path, { force: true })
        .then(() => rm(totalsPathOf(old), { force: true }))
        .catch(() => {});
    }

    await trim(
      this.folder,
      (largestVisit) => this.maxBytes ?? roomForVisits({ largestVisit, stored, free }),
    );

    // Another process may have thinned it out already, in favour of its own visit a moment later.
    const left = await listVisitFiles(this.folder, new Set([file.key]));
    return left.some((visit) => visit.takenAt >= takenAt);
  }

  async bytes(): Promise<number> {
    return [...(await statFiles(this.folder)).values()].reduce((sum, { size }) => sum + size, 0);
  }

  async clear(): Promise<void> {
    for (const path of (await statFiles(this.folder)).keys()) await rm(path, { force: true });
    // It stays if someone has put another file there.
    await rmdir(this.folder).catch(() => {});
  }

  /**
   * For a tree that has changed while it was saved. If a total has, only the snapshot knows which of
   * the changes it caught, so the totals are taken from it.
   */
  private async correctTotals(
    file: VisitFile,
    tree: Tree,
    written: Buffer,
    signal?: AbortSignal,
  ): Promise<void> {
    updateTotals(tree);
    if (written.equals(Buffer.concat(await encodeFolderTotals(tree, signal)))) return;

    // Totals that are missing are made again when they are next needed, should this be cut short.
    await rm(totalsPathOf(file), { force: true });
    const saved = await this.load(file, signal);
    const totals = await encodeFolderTotals(saved.tree, signal);
    await writeAtomically(totalsPathOf(file), totals, { ...PRIVATE, signal });
  }

  /** The slow way, which tells an absent folder from a damaged file. */
  private async totalsOrAbsent(visit: Visit, path: string): Promise<PastTotals | undefined> {
    const totalsAt = await this.totalsOf(visit);
    return totalsAt(path) ?? totalsOfAbsent(path, totalsAt);
  }

  /** For a scan that the first release remembered, and for totals that are damaged. */
  private async rebuildTotals(visit: VisitFile): Promise<FolderTotals | undefined> {
    const path = totalsPathOf(visit);
    if (this.rebuilt.has(path)) return this.rebuilt.get(path);

    const bytes = await this.load(visit).then(
      async ({ tree }) => Buffer.concat(await encodeFolderTotals(tree)),
      () => undefined,
    );
    const totals = bytes && new FolderTotals(bytes);
    this.rebuilt.set(path, totals);
    if (bytes && !this.isReadOnly) await writeAtomically(path, [bytes], PRIVATE).catch(() => {});
    return totals;
  }
}
