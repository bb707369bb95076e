import { createHash } from 'node:crypto';
import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { encodeName } from '../../shared/names';
import { writeAtomically } from '../export/write-file';
import { ROOT } from '../tree/ids';
import type { Tree } from '../tree/tree';
import { snapshotChunks } from './snapshot-writer';
import type { StoredScan } from './stored';

const MAX_SCANS = 12;
const MAX_BYTES = 256 * 10 ** 6;

/** The last finished scans of recent roots, in a folder that only the user can read. */
export class ScanStore {
  constructor(
    private readonly folder: string,
    private readonly maxBytes = MAX_BYTES,
  ) {}

  /**
   * Loads a root's last scan. Undefined if there is none or it is unreadable, since the new scan
   * will replace it anyway.
   */
  async load(rootPath: string, signal?: AbortSignal): Promise<StoredScan | undefined> {
    const { openStored } = await import('./open-stored');
    return openStored(this.fileFor(rootPath), signal).catch(() => undefined);
  }

  async save(tree: Tree, signal?: AbortSignal): Promise<void> {
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    const chunks = snapshotChunks(tree, ROOT, Date.now());
    await writeAtomically(this.fileFor(tree.rootPath), chunks, { mode: 0o600, signal });
    await this.trim();
  }

  async bytes(): Promise<number> {
    return (await this.files()).reduce((sum, { size }) => sum + size, 0);
  }

  clear(): Promise<void> {
    return rm(this.folder, { recursive: true, force: true });
  }

  /**
   * Deletes the oldest files beyond the limits. In time that includes temporary files that a killed
   * process has left.
   */
  private async trim(): Promise<void> {
    let [count, bytes] = [0, 0];
    for (const { path, size } of await this.files()) {
      const fits = count < MAX_SCANS && bytes + size <= this.maxBytes;
      if (fits) [count, bytes] = [count + 1, bytes + size];
      else await rm(path, { force: true });
    }
  }

  /** Newest first. */
  private async files(): Promise<{ path: string; size: number }[]> {
    const names = await readdir(this.folder).catch(() => []);
    const files = names.map(async (name) => {
      const path = join(this.folder, name);
      const stats = await stat(path).catch(() => undefined);
      return { path, size: stats?.size ?? 0, time: stats?.mtimeMs ?? 0 };
    });
    return (await Promise.all(files)).sort((left, right) => right.time - left.time);
  }

  private fileFor(rootPath: string): string {
    const key = createHash('sha256').update(encodeName(rootPath)).digest('hex');
    return join(this.folder, `${key.slice(0, 32)}.dirscope`);
  }
}
