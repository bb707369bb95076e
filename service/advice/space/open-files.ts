/** Files that programs hold open, from Linux's /proc. Only root sees other users' programs. */
import type { BigIntStats } from 'node:fs';
import { fs } from '../../../native/engine/fs';
import { Type } from '../../../shared/batch';
import { buildBatch } from '../../../shared/batch-builder';
import { decodeName } from '../../../shared/names';
import { segmentsOf } from '../../../shared/paths';
import type { SpaceDetail } from '../../../shared/space';
import { InodeTable } from '../../index/tree/inode-table';
import { TimeSlicer } from '../../jobs/time-slicer';

const DELETED_SUFFIX = ' (deleted)';

interface OpenFile {
  pid: number;
  /** Where the file is, or was. */
  path: string;
  /** The path in /proc that leads to it. */
  link: string;
}

/** Programs end and close files at any moment, so each call on /proc may fail. */
function attempt<Value>(call: () => Value): Value | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}

/** `fd` has a link for each descriptor, and `map_files` one for each file mapped into memory. */
async function* openFiles(folders: readonly ('fd' | 'map_files')[]): AsyncGenerator<OpenFile[]> {
  if (process.platform !== 'linux') return;
  const slicer = new TimeSlicer();

  for (const pid of (attempt(() => fs.readdirSync('/proc')) ?? []).map(Number).filter(Boolean)) {
    const links = folders.flatMap((folder) => {
      const names = attempt(() => fs.readdirSync(`/proc/${pid}/${folder}`)) ?? [];
      return names.map((name) => `/proc/${pid}/${folder}/${name}`);
    });

    links.push(`/proc/${pid}/exe`);

    // Reading a link never touches the file's own mount, so unlike a stat it cannot hang.
    yield links.map((link) => {
      const path = attempt(() => decodeName(fs.readlinkSync(link, 'buffer'))) ?? '';
      return { pid, path, link };
    });
    if (slicer.shouldPause(links.length * 100)) await slicer.pause();
  }
}

async function statOfFile({ link }: OpenFile): Promise<BigIntStats | undefined> {
  // Only root may follow a link in `map_files`, and after one EPERM Node never calls statx again.
  const stats = await fs.promises
    .access(link)
    .then(() => fs.promises.stat(link, { bigint: true }))
    .catch(() => undefined);
  return stats?.isFile() ? stats : undefined;
}

/** The device number as a batch holds it. */
const deviceOf = (stats: BigIntStats): number => Number(BigInt.asUintN(32, stats.dev));

/** The files at or below these absolute paths that are open, and so would not come free yet. */
export async function filesHeldOpen(paths: readonly string[]): Promise<InodeTable> {
  const tops = new Set(paths);
  const table = new InodeTable();
  const isWithinTops = ({ path }: OpenFile): boolean =>
    path.startsWith('/') && segmentsOf(path).some((step) => tops.has(step.path));

  for await (const files of openFiles(['fd'])) {
    for (const stats of await Promise.all(files.filter(isWithinTops).map(statOfFile))) {
      if (!stats) continue;
      const entry = {
        name: Buffer.of(),
        type: Type.File,
        device: deviceOf(stats),
        inode: stats.ino,
      };
      table.exchange(buildBatch([entry]), 0, 1);
    }
  }
  return table;
}

/** The files on these devices that have no name left, but still take space. Each comes once. */
export async function deletedOpenFiles(devices: ReadonlySet<number>): Promise<SpaceDetail[]> {
  const byInode = new Map<string, SpaceDetail>();

  for await (const files of openFiles(['fd', 'map_files'])) {
    for (const file of files.filter(({ path }) => path.endsWith(DELETED_SUFFIX))) {
      const stats = await statOfFile(file);
      if (stats?.nlink !== 0n || stats.blocks === 0n || !devices.has(deviceOf(stats))) continue;
      if (byInode.has(`${stats.dev} ${stats.ino}`)) continue;

      byInode.set(`${stats.dev} ${stats.ino}`, {
        path: file.path.slice(0, -DELETED_SUFFIX.length),
        bytes: Number(stats.blocks) * 512,
        program: attempt(() => decodeName(fs.readFileSync(`/proc/${file.pid}/comm`)).trimEnd()),
        pid: file.pid,
      });
    }
  }
  return [...byInode.values()];
}
