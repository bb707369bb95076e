import { readdir, stat, statfs } from 'node:fs/promises';
import { homedir } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { forFs } from '../native/fs';
import { readMounts } from '../native/mounts';
import type { Places, Volume } from '../shared/contract';
import { rootName } from '../shared/paths';

/** A dead network drive must not hold up the start screen. */
const TIMEOUT_MS = 700;

const OTHER_STORAGE = /^(?:nfs4?|cifs|smb3|zfs|9p|virtiofs|fuse\.(?:sshfs|rclone|mergerfs))$/;

/** Volumes whose stat has not returned yet. Another would block one more of libuv's few threads. */
const pendingPaths = new Set<string>();

async function volumePaths(): Promise<string[]> {
  if (process.platform === 'win32')
    return [...'CDEFGHIJKLMNOPQRSTUVWXYZ'].map((drive) => `${drive}:\\`);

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
  if (pendingPaths.has(path)) return undefined;

  pendingPaths.add(path);
  try {
    if (!(await stat(forFs(path))).isDirectory()) return undefined;
    const { blocks, bavail, bsize } = await statfs(forFs(path));
    return { name: rootName(path), path, capacity: blocks * bsize, free: bavail * bsize };
  } catch {
    return undefined;
  } finally {
    pendingPaths.delete(path);
  }
}

/** Where a user may want to start: home, and each volume with its free space. */
export async function findPlaces(): Promise<Places> {
  const timeout = setTimeout(TIMEOUT_MS, undefined, { ref: false });
  const paths = await volumePaths();
  const volumes = await Promise.all(paths.map((path) => Promise.race([measure(path), timeout])));

  return {
    home: homedir(),
    volumes: volumes.filter(
      (volume): volume is Volume => volume !== undefined && volume.capacity > 0,
    ),
  };
}
