/** Where each system keeps its trash. All paths here are absolute. */
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { promisify } from 'node:util';
import { decodeName } from '../../shared/names';
import { pathBelow, segmentsOf } from '../../shared/paths';
import { forFs, fs } from './fs';
import { mountHolding } from './mounts';

/** The trash at the top of a volume, on each of the three systems. */
const VOLUME_TRASH_NAME = /^(?:\.Trash|\.Trash-\d+|\.Trashes|\$Recycle\.Bin|\$RECYCLE\.BIN)$/;

/** Resolves the links in as much of a path as exists. */
export function resolvedOrSame(path: string): string {
  try {
    return decodeName(fs.realpathSync.native(forFs(path), 'buffer'));
  } catch {
    return dirname(path) === path ? path : join(resolvedOrSame(dirname(path)), basename(path));
  }
}

/** A user in a container may have neither $HOME nor an account. */
function hasHome(): boolean {
  try {
    return isAbsolute(homedir());
  } catch {
    return false;
  }
}

/** Windows has none. It may not exist yet. */
export function homeTrash(): string | undefined {
  if (process.platform === 'win32' || !hasHome()) return undefined;
  if (process.platform === 'darwin') return resolvedOrSame(join(homedir(), '.Trash'));

  const { XDG_DATA_HOME = '' } = process.env;
  const data = isAbsolute(XDG_DATA_HOME) ? XDG_DATA_HOME : join(homedir(), '.local/share');
  return resolvedOrSame(join(data, 'Trash'));
}

export const BTRFS_SUBVOLUME_INODE = 256;

function isTopOfVolume(folder: string): boolean {
  if (dirname(folder) === folder) return true;
  if (process.platform === 'darwin') return /^(?:\/System)?\/Volumes$/.test(dirname(folder));

  const mount = process.platform === 'linux' ? mountHolding(folder.slice(1)) : undefined;
  if (mount?.type !== 'btrfs' || `/${mount.point}` === folder) return `/${mount?.point}` === folder;
  try {
    return fs.lstatSync(forFs(folder)).ino === BTRFS_SUBVOLUME_INODE;
  } catch {
    return false;
  }
}

/** `path` is called only for the few names that need it. */
export function isTrashFolder(name: string, path: () => string): boolean {
  if (/^\.?Trash$/.test(name) && path() === homeTrash()) return true;
  return VOLUME_TRASH_NAME.test(name) && isTopOfVolume(dirname(path()));
}

/** The trash that a path is, or lies in. */
export function trashHolding(path: string): string | undefined {
  const home = homeTrash();
  return segmentsOf(path).find(
    (step) => step.path === home || isTrashFolder(step.name, () => step.path),
  )?.path;
}

export function holdsHomeTrash(path: string): boolean {
  const home = homeTrash();
  return home !== undefined && pathBelow(path, home) !== undefined;
}

/** The two places that the freedesktop specification gives this user at the top of a volume. */
export function freedesktopTrashesAt(top: string): { shared: string; own: string } {
  const user = process.getuid?.();
  return { shared: join(top, `.Trash/${user}`), own: join(top, `.Trash-${user}`) };
}

async function windowsUserId(): Promise<string | undefined> {
  // Loaded only now, so that a scan starts without waiting for it.
  const { execFile } = await import('node:child_process');
  const whoami = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32/whoami.exe');
  const running = promisify(execFile)(whoami, ['/user', '/nh'], { windowsHide: true });
  const { stdout } = await running.catch(() => ({ stdout: '' }));
  return /S-1(?:-\d+)+(?=\s*$)/.exec(stdout)?.[0];
}

/** This user's trash folders at the top of a volume. They may not exist. */
export async function trashesAt(top: string): Promise<string[]> {
  if (process.platform === 'linux') return Object.values(freedesktopTrashesAt(top));
  if (process.platform === 'darwin') return [join(top, `.Trashes/${process.getuid?.()}`)];

  const user = await windowsUserId();
  return user ? [resolvedOrSame(join(top, '$Recycle.Bin', user))] : [];
}

/** The folder of a trash in which the trashed entries lie. */
export function contentsFolderOf(trash: string): string {
  return process.platform === 'linux' ? join(trash, 'files') : trash;
}

/** Whether a name in that folder is a trashed entry, and not one of the trash's own records. */
export function isTrashedName(name: string): boolean {
  if (process.platform === 'win32') return name.startsWith('$R');
  return process.platform === 'linux' || name !== '.DS_Store';
}

/**
 * The file that records where a trashed entry came from. Nothing for any other path. A drive keeps its
 * Recycle Bin when it is plugged into another system, so those records are known on all of them.
 */
export function recordOf(path: string): string | undefined {
  const [folder, name] = [dirname(path), basename(path)];
  const trash = trashHolding(path);
  const below = trash && pathBelow(trash, folder);
  if (!trash || below === undefined) return undefined;

  if (basename(trash).startsWith('$')) {
    // FAT and exFAT know no users, so there the entries lie directly in the bin.
    const isTrashed = /^(?:S-[\d-]+)?$/.test(below) && name.startsWith('$R');
    return isTrashed ? join(folder, `$I${name.slice(2)}`) : undefined;
  }
  const isTrashed = process.platform === 'linux' && /^(?:\d+\/)?files$/.test(below);
  return isTrashed ? join(dirname(folder), 'info', `${name}.trashinfo`) : undefined;
}

/** The device of a path, or of its nearest ancestor that exists. */
async function deviceOf(path: string): Promise<number> {
  const stats = await fs.promises.stat(forFs(path)).catch(() => undefined);
  return stats ? stats.dev : deviceOf(dirname(path));
}

/** A rename can leave neither a mount nor a btrfs subvolume, which has a device of its own. */
export async function canRenameBetween(first: string, second: string): Promise<boolean> {
  if (mountHolding(first.slice(1)) !== mountHolding(second.slice(1))) return false;
  return (await deviceOf(first)) === (await deviceOf(second));
}

/** The highest folder that an entry of this folder can be renamed into. */
export async function topFolderOf(folder: string): Promise<string> {
  let top = folder;
  while (top !== '/' && (await canRenameBetween(top, dirname(top)))) top = dirname(top);
  return top;
}
