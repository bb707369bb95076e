/**
 * The one way in which the rules read a file. Reading a cloud placeholder would download it, and
 * so would looking into a folder that is one.
 */
import type { FileHandle } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { engine } from '../../../native/backends/chosen';
import { forFs, fs } from '../../../native/engine/fs';
import { isPartlyLocal } from '../../../native/engine/rules';
import { type EntryAt, Flag, isFolderAt } from '../../../shared/batch';
import { codeOf } from '../../../shared/errors';
import { pathBelow } from '../../../shared/paths';
import { describeAll } from '../../index/scan/read-trees';
import type { Tree } from '../../index/tree/tree';

const MAX_TEXT_BYTES = 16 * 2 ** 20;
const WINDOWS_OFFLINE = 0x1000;
/** NTFS keeps a smaller file in its table, where it has no blocks either. */
const MAX_BLOCKLESS_BYTES = 1024;

function undefinedIfMissing(error: unknown): undefined {
  if (codeOf(error) !== 'ENOENT') throw error;
}

function isFlaggedAsCloud({ batch, at }: EntryAt): boolean {
  const flags = batch.flags[at];
  if (isFolderAt(batch, at)) return (flags & Flag.Cloud) !== 0 && !isPartlyLocal(batch, at);

  const isOffline = flags & Flag.WindowsAttributes && batch.modes[at] & WINDOWS_OFFLINE;
  return Boolean(isOffline || flags & Flag.Cloud);
}

/** Asks the system, since an entry may lie outside the scan, or have been evicted since. */
async function isInCloudNow(path: string): Promise<boolean> {
  if (process.platform === 'linux') return false;

  const handle = engine().backend.createRoot(dirname(path));
  const reading = describeAll(handle, [basename(path)], {}).finally(() => handle.close());
  const [{ batch, start: at, error }] = await reading;
  if (error) return false;

  // Without the addon there is no flag, so any file that has no blocks may be a placeholder.
  const hasNoBlocks = batch.allocated[at] === 0 && batch.sizes[at] > MAX_BLOCKLESS_BYTES;
  return isFlaggedAsCloud({ batch, at }) || (hasNoBlocks && !isFolderAt(batch, at));
}

/** Takes absolute paths. It remembers which are placeholders, so make a new one for each search. */
export class LocalFiles {
  private readonly inCloud = new Map<string, Promise<boolean>>();

  constructor(private readonly tree: Tree) {}

  /** Nothing if it is missing. A placeholder, pipe or device is an error, and is not opened. */
  async bytesOf(path: string, maxBytes: number): Promise<Buffer | undefined> {
    await this.requireLocal(path);
    const stats = await fs.promises.lstat(forFs(path)).catch(undefinedIfMissing);
    if (!stats) return undefined;
    if (!stats.isFile() || stats.size > maxBytes) throw new Error(`Cannot read ${path}.`);
    return fs.promises.readFile(forFs(path));
  }

  /** For reading parts of a large file. A placeholder, link, pipe or device is an error. */
  async open(path: string): Promise<FileHandle> {
    await this.requireLocal(path);
    if (!(await fs.promises.lstat(forFs(path))).isFile()) throw new Error(`Cannot read ${path}.`);
    return fs.promises.open(forFs(path), fs.constants.O_RDONLY | (fs.constants.O_NONBLOCK ?? 0));
  }

  /** Empty if it cannot be read, for whatever reason. */
  async textOf(path: string): Promise<string> {
    const bytes = await this.bytesOf(path, MAX_TEXT_BYTES).catch(() => undefined);
    return bytes?.toString() ?? '';
  }

  /** Empty if the folder is missing. A placeholder is an error. */
  async namesIn(folder: string): Promise<string[]> {
    await this.requireLocal(folder);
    return (await fs.promises.readdir(forFs(folder)).catch(undefinedIfMissing)) ?? [];
  }

  private async requireLocal(path: string): Promise<void> {
    if (await this.isInCloud(path)) throw new Error(`${path} is only in the cloud.`);
  }

  private isInCloud(path: string): Promise<boolean> {
    const answer = this.inCloud.get(path) ?? this.findOut(path);
    this.inCloud.set(path, answer);
    return answer;
  }

  /** Folders come first, since even asking about an entry fetches the folder that it lies in. */
  private async findOut(path: string): Promise<boolean> {
    if (dirname(path) === path) return false;
    if (await this.isInCloud(dirname(path))) return true;

    const below = pathBelow(this.tree.rootPath, path);
    const scanned = below === undefined ? undefined : this.tree.find(below);
    return (scanned !== undefined && isFlaggedAsCloud(scanned)) || isInCloudNow(path);
  }
}
