/** The files in the folder of remembered scans: see docs/formats.md. */
import { createHash } from 'node:crypto';
import { readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { encodeName } from '../../../shared/names';
import { HOUR } from '../../../shared/visits';
import { leastMissed, thinned } from './thinning';

const MAX_ROOTS = 100;

/** The first release kept one scan for each root, with no time in its name. */
const SNAPSHOT_NAME = /^([\da-f]{32})(?:\.(\d{1,16}))?\.dirscope$/;

/** Snapshots, their totals, and files that are being written. Nothing else there is ever deleted. */
const OWN_NAME = /^[\da-f]{32}(?:\.\d+)?\.(?:dirscope|totals)$|^\.dirscope-[\da-f]+\.part$/;

export interface VisitFile {
  key: string;
  takenAt: number;
  /** Of the snapshot. */
  path: string;
}

export function rootKeyOf(rootPath: string): string {
  return createHash('sha256').update(encodeName(rootPath)).digest('hex').slice(0, 32);
}

export function newVisitFile(folder: string, rootPath: string, takenAt: number): VisitFile {
  const key = rootKeyOf(rootPath);
  return { key, takenAt, path: join(folder, `${key}.${takenAt}.dirscope`) };
}

/** Named by the time, so that it never passes for that of another snapshot under the same name. */
export function totalsPathOf({ key, takenAt, path }: VisitFile): string {
  return join(path, '..', `${key}.${takenAt}.totals`);
}

async function timeInHeader(path: string): Promise<number | undefined> {
  const { readTakenAt } = await import('../../formats/snapshot/reader');
  return readTakenAt(path).catch(() => undefined);
}

/** Oldest first. With keys, only the visits of those roots. */
export async function listVisitFiles(
  folder: string,
  keys?: ReadonlySet<string>,
): Promise<VisitFile[]> {
  const files: VisitFile[] = [];
  for (const name of await readdir(folder).catch(() => [])) {
    const [, key, time] = SNAPSHOT_NAME.exec(name) ?? [];
    if (!key || (keys && !keys.has(key))) continue;

    const path = join(folder, name);
    const takenAt = time ? Number(time) : await timeInHeader(path);
    if (takenAt !== undefined) files.push({ key, takenAt, path });
  }
  return files.sort((left, right) => left.takenAt - right.takenAt);
}

/** The size and time of each of the store's files, by its path. */
export async function statFiles(
  folder: string,
): Promise<Map<string, { size: number; mtimeMs: number }>> {
  const names = await readdir(folder).catch(() => []);
  const paths = names.filter((name) => OWN_NAME.test(name)).map((name) => join(folder, name));
  const stats = await Promise.all(paths.map((path) => stat(path).catch(() => undefined)));
  return new Map(
    paths.flatMap((path, index) => (stats[index]?.isFile() ? [[path, stats[index]]] : [])),
  );
}

/** The visits that stay. The largest history is thinned further first, and then whole roots go. */
function withinLimits(
  files: VisitFile[],
  bytesOf: (file: VisitFile) => number,
  maxBytes: number,
): VisitFile[] {
  const now = Date.now();
  const sum = (visits: VisitFile[]): number =>
    visits.reduce((bytes, file) => bytes + bytesOf(file), 0);

  // The root that was visited longest ago comes first.
  const keys = [...new Set(files.map(({ key }) => key).reverse())].slice(0, MAX_ROOTS).reverse();
  const roots = keys.map((key) =>
    thinned(
      files.filter((file) => file.key === key && bytesOf(file) <= maxBytes),
      now,
    ),
  );

  // No other root should lose its visits to a history that could not fit anyway.
  for (const visits of roots) {
    while (sum(visits) > maxBytes) {
      visits.splice(visits.length > 2 ? visits.indexOf(leastMissed(visits, now)) : 0, 1);
    }
  }

  while (sum(roots.flat()) > maxBytes) {
    const [largest] = roots
      .filter(({ length }) => length > 2)
      .sort((left, right) => sum(right) - sum(left));
    if (largest) largest.splice(largest.indexOf(leastMissed(largest, now)), 1);
    else roots.find(({ length }) => length > 0)?.shift();
  }
  return roots.flat();
}

/**
 * Deletes the visits beyond the limits, and what a killed process has left. It takes no lock: another
 * process deletes only by the same rules, and a file that it may still be writing is left alone.
 */
export async function trim(
  folder: string,
  roomFor: (largestVisit: number) => number,
): Promise<void> {
  const files = await listVisitFiles(folder);
  const stats = await statFiles(folder);
  const pathsOf = (file: VisitFile): string[] => [file.path, totalsPathOf(file)];
  const bytesOf = (file: VisitFile): number =>
    pathsOf(file).reduce((bytes, path) => bytes + (stats.get(path)?.size ?? 0), 0);

  const maxBytes = roomFor(Math.max(0, ...files.map(bytesOf)));
  const known = new Set(files.flatMap(pathsOf));
  const kept = new Set(withinLimits(files, bytesOf, maxBytes).flatMap(pathsOf));
  for (const [path, { mtimeMs }] of stats) {
    // A snapshot that is not known has a header that could not be read, perhaps only this time.
    const isLeftOver = !path.endsWith('.dirscope') && Date.now() - mtimeMs > HOUR;
    const isUnwanted = known.has(path) ? !kept.has(path) : isLeftOver;
    // On Windows, a file that another process is reading cannot go yet.
    if (isUnwanted) await rm(path, { force: true }).catch(() => {});
  }
}
