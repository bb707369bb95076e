/** Reads a folder with node:fs, and gives the answers that the addon would. */
import type { BigIntStats, Dirent } from 'node:fs';
import { Flag, Type } from '../../../shared/batch';
import type { Fields } from '../../../shared/columns';
import { codeOf, errorNumber } from '../../../shared/errors';
import { decodeName, encodeName } from '../../../shared/names';
import { inTreeOrder, orderKey } from '../../../shared/order';
import { absolutePath } from '../../../shared/paths';
import type { ReadOptions } from '../../engine/backend';
import { forFs, fs } from '../../engine/fs';
import { DEFAULT_READ_OPTIONS } from '../../engine/reader';
import { wslFlagsOf } from './wsl';

const STATS_AT_ONCE = 64;
const AS_BYTES = { encoding: 'buffer' } as const;

/** What listing a folder needs besides its path. */
export interface ListingContext {
  options: ReadOptions;
  isMount(name: string, stats: BigIntStats): boolean;
  /** Called between system calls. It throws to stop the read. */
  advance(): void;
}

function typeOf(found: Dirent | BigIntStats): number {
  if (found.isDirectory()) return Type.Directory;
  if (found.isFile()) return Type.File;
  return found.isSymbolicLink() ? Type.Symlink : Type.Other;
}

function toMilliseconds(nanoseconds: bigint): number {
  return Math.floor(Number((nanoseconds + 500_000n) / 1000n) / 1000);
}

/**
 * On Linux without statx, Node gives the ctime as the birth time. That can begin at any moment, after a
 * call that was refused. /proc has no birth time, so it shows whether Node makes them up.
 */
function hasBirthTime({ birthtimeNs, ctimeNs }: BigIntStats): boolean {
  if (birthtimeNs === 0n) return false;
  if (process.platform !== 'linux' || birthtimeNs !== ctimeNs) return true;
  return !fs.lstatSync('/proc/self', { throwIfNoEntry: false })?.birthtimeMs;
}

function withStats(
  folder: string,
  entry: Fields,
  stats: BigIntStats,
  context: ListingContext,
): Fields {
  const name = decodeName(entry.name);
  const wslFlags = stats.isDirectory() ? wslFlagsOf(absolutePath(folder, name)) : 0;

  return {
    name: entry.name,
    type: typeOf(stats),
    flags: (context.isMount(name, stats) ? Flag.Mount : 0) | wslFlags,
    size: Number(stats.size),
    allocated: Number(stats.blocks) * 512,
    mode: Number(stats.mode),
    links: Number(stats.nlink),
    device: Number(stats.dev & 0xffff_ffffn),
    inode: BigInt.asUintN(64, stats.ino),
    modified: toMilliseconds(stats.mtimeNs),
    created: hasBirthTime(stats) ? toMilliseconds(stats.birthtimeNs) : undefined,
  };
}

function withoutStats(found: Dirent): Fields {
  return { name: Buffer.from(found.name), type: typeOf(found) };
}

function pathOf(folder: string, entry: Fields): string | Buffer {
  return forFs(absolutePath(folder, decodeName(entry.name)));
}

function failed(entry: Fields, thrown: unknown): Fields {
  return { ...entry, error: errorNumber(codeOf(thrown)) };
}

function finish(entries: Fields[], options: ReadOptions): Fields[] {
  const vanished = errorNumber('ENOENT');
  const present = entries.filter((entry) => entry.error !== vanished);
  for (const entry of options.prefilter.length > 0 ? present : []) {
    const name = decodeName(entry.name);
    if (!options.prefilter.some((text) => name.includes(text))) continue;
    entry.flags = (entry.flags ?? 0) | Flag.Excluded;
  }
  if (!options.sorted) return present;

  return inTreeOrder(present, ({ name, type }) =>
    orderKey(decodeName(name), type === Type.Directory),
  );
}

/** Node's types lack this documented form, in which each name is a Buffer. */
const DIRENTS_AS_BYTES = { withFileTypes: true, encoding: 'buffer' as BufferEncoding } as const;

/** A folder's names, with their types if `hasTypes`. Without them, each entry needs an lstat. */
interface Names {
  listed: Fields[];
  hasTypes: boolean;
}

function withoutTypes(names: Buffer[]): Names {
  return { listed: names.map((name) => ({ name, type: Type.Other })), hasTypes: false };
}

/**
 * Where a file system lists no types, Node calls lstat for them, and fails the whole listing if one
 * call fails. So a failed listing is tried again for names alone, which only the folder can fail.
 */
async function readNames(folder: string | Buffer): Promise<Names> {
  try {
    const found = await fs.promises.readdir(folder, DIRENTS_AS_BYTES);
    return { listed: found.map(withoutStats), hasTypes: true };
  } catch {
    return withoutTypes(await fs.promises.readdir(folder, AS_BYTES));
  }
}

function readNamesSync(folder: string | Buffer): Names {
  try {
    return { listed: fs.readdirSync(folder, DIRENTS_AS_BYTES).map(withoutStats), hasTypes: true };
  } catch {
    return withoutTypes(fs.readdirSync(folder, AS_BYTES));
  }
}

async function statEntry(
  folder: string,
  listed: Fields,
  context: ListingContext,
  stat: typeof fs.promises.lstat | undefined,
): Promise<Fields> {
  const path = pathOf(folder, listed);
  try {
    const entry = stat
      ? withStats(folder, listed, await stat(path, { bigint: true }), context)
      : listed;
    if (entry.type !== Type.Symlink || !context.options.targets) return entry;
    return { ...entry, target: await fs.promises.readlink(path, AS_BYTES) };
  } catch (error) {
    return failed(listed, error);
  }
}

/** One lstat as an entry, for a check that is not worth a thread. */
export async function lstatEntry(folder: string, name: string): Promise<Fields> {
  const options = { ...DEFAULT_READ_OPTIONS, targets: false };
  return describeEntry(folder, name, { options, isMount: () => false, advance: () => {} });
}

/** With an empty name, describes the folder itself. */
export function describeEntry(
  folder: string,
  name: string,
  context: ListingContext,
): Promise<Fields> {
  const follow = name === '' || context.options.followLinks;
  const entry = { name: encodeName(name), type: Type.Other };
  return statEntry(folder, entry, context, follow ? fs.promises.stat : fs.promises.lstat);
}

export async function listFolder(folder: string, context: ListingContext): Promise<Fields[]> {
  const { listed, hasTypes } = await readNames(forFs(folder));
  const stat = context.options.stats || !hasTypes ? fs.promises.lstat : undefined;
  const entries: Fields[] = [];

  for (let start = 0; start < listed.length; start += STATS_AT_ONCE) {
    context.advance();
    const chunk = listed.slice(start, start + STATS_AT_ONCE);
    entries.push(...(await Promise.all(chunk.map((one) => statEntry(folder, one, context, stat)))));
  }
  return finish(entries, context.options);
}

export function listFolderSync(folder: string, context: ListingContext): Fields[] {
  const { options } = context;
  const names = readNamesSync(forFs(folder));

  function statEntrySync(listed: Fields): Fields {
    const path = pathOf(folder, listed);
    try {
      const stats = (options.stats || !names.hasTypes) && fs.lstatSync(path, { bigint: true });
      const entry = stats ? withStats(folder, listed, stats, context) : listed;
      if (entry.type !== Type.Symlink || !options.targets) return entry;
      return { ...entry, target: fs.readlinkSync(path, AS_BYTES) };
    } catch (error) {
      return failed(listed, error);
    }
  }

  return finish(names.listed.map(statEntrySync), options);
}
