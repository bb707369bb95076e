import { readdir, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { engine } from '../../../native/backends/chosen';
import { openRootHandle } from '../../../native/backends/open-root';
import { forFs } from '../../../native/engine/fs';
import { readMounts } from '../../../native/engine/mounts';
import type { Places, Volume } from '../../../shared/contract';
import { rootName } from '../../../shared/paths';
import { volumeOf } from './volume';

/** A dead network drive must not hold up the start screen. */
const TIMEOUT_MS = 700;

const OTHER_STORAGE = /^(?:nfs4?|cifs|smb3|zfs|9p|virtiofs|fuse\.(?:sshfs|rclone|mergerfs))$/;

/** A call on a dead drive blocks one of libuv's four threads, and one must stay free. */
const MAX_PENDING_CALLS = 3;

/** The addon opens each drive on a thread of its own, so dead ones block nothing of Node's. */
async function respondingDrives(): Promise<string[]> {
  const drives = [...'CDEFGHIJKLMNOPQRSTUVWXYZ'].map((letter) => `${letter}:\\`);
  if (engine().slowPathNotice) return drives;

  const signal = AbortSignal.timeout(TIMEOUT_MS);
  const opened = await Promise.allSettled(
    drives.map(async (drive) => (await openRootHandle(drive, { signal })).handle.close()),
  );
  return drives.filter((_, index) => opened[index].status === 'fulfilled');
}

async function volumePaths(): Promise<string[]> {
  if (process.platform === 'win32') return respondingDrives();

  if (process.platform === 'darwin') {
    const found = await readdir('/Volumes', { withFileTypes: true }).catch(() => []);
    return ['/', ...found.filter((one) => one.isDirectory()).map((one) => `/Volumes/${one.name}`)];
  }

  const storage = readMounts().filter(
    ({ source, type }) =>
      (source.startsWith('/dev/') && type !== 'squashfs') || OTHER_STORAGE.test(type),
  );
  return [...new Set(['/', ...storage.map(({ point }) => `/${point}`)])];
}

async function measure(path: string): Promise<Volume | undefined> {
  if (!(await stat(forFs(path))).isDirectory()) return undefined;

  const { capacity, free } = await volumeOf(path);
  return capacity > 0 ? { name: rootName(path), path, capacity, free } : undefined;
}

/** Measures volumes, of which any may hang, so that those that hang do not hide the others. */
export class VolumeProbes {
  /** One call for each path at most, however often the list is asked for. */
  private readonly pending = new Map<string, Promise<Volume | undefined>>();
  /** Volumes that answered in time when last asked. `MAX_PENDING_CALLS` does not hold them back. */
  private readonly responsive = new Set<string>();
  /** Volumes that gave no answer in time when last asked. They are asked last. */
  private readonly slow = new Set<string>();

  constructor(private readonly measureOne: (path: string) => Promise<Volume | undefined>) {}

  /** The volumes that answer within the time, in the order given. */
  async measureAll(paths: readonly string[], timeoutMs: number): Promise<Volume[]> {
    let isLate = false;
    const timeout = setTimeout(timeoutMs, undefined, { ref: false }).then(() => {
      isLate = true;
    });
    const found = new Map<string, Volume | undefined>();
    const calls = new Map<string, Promise<unknown>>();

    const rankOf = (path: string): number =>
      this.responsive.has(path) ? 0 : this.slow.has(path) ? 2 : 1;
    for (const path of [...paths].sort((left, right) => rankOf(left) - rankOf(right))) {
      while (!isLate && !this.mayProbe(path))
        await Promise.race([timeout, ...this.pending.values()]);
      if (isLate) break;
      calls.set(
        path,
        this.probe(path).then((volume) => found.set(path, volume)),
      );
    }
    await Promise.race([timeout, Promise.all(calls.values())]);

    for (const path of calls.keys()) {
      this.responsive[found.get(path) ? 'add' : 'delete'](path);
      this.slow[found.has(path) ? 'delete' : 'add'](path);
    }
    return paths.flatMap((path) => found.get(path) ?? []);
  }

  private mayProbe(path: string): boolean {
    return (
      this.responsive.has(path) || this.pending.has(path) || this.pending.size < MAX_PENDING_CALLS
    );
  }

  private probe(path: string): Promise<Volume | undefined> {
    const call =
      this.pending.get(path) ??
      this.measureOne(path)
        .catch(() => undefined)
        .finally(() => this.pending.delete(path));
    this.pending.set(path, call);
    return call;
  }
}

const probes = new VolumeProbes(measure);

/** Where a user may want to start: home, and each volume with its free space. */
export async function findPlaces(): Promise<Places> {
  return { home: homedir(), volumes: await probes.measureAll(await volumePaths(), TIMEOUT_MS) };
}
