/** On Windows, the first scan of a whole NTFS drive can come from its file table. */

import { engine } from '../../../native/backends/chosen';
import type { OpenRoot } from '../../../native/backends/open-root';
import type { RootHandle } from '../../../native/engine/backend';
import { readOnce } from '../../../native/engine/read-once';
import type { Scheduler } from '../../../native/engine/scheduler';
import type { ScanMethod } from '../../../shared/contract';
import { isDenied, NOT_NTFS } from '../../../shared/errors';
import { type FolderId, ROOT } from '../tree/ids';
import { agreesWithListings } from './table-sample';

/** A file's id on NTFS starts with the number of its record. */
const ROOT_RECORD = 5;

export function isWholeDrive({ path }: OpenRoot): boolean {
  return process.platform === 'win32' && /^[a-z]:\\$/i.test(path);
}

/** Loads and checks the table, and then has a scheduler take unread folders from it. */
export class DriveTable {
  method: ScanMethod = 'walk';
  /** Until it is known whether the table can be used, a walk would only slow the disk down. */
  isLoading = false;
  isInUse = false;

  private handle: RootHandle | undefined;
  private readonly lifetime = new AbortController();

  constructor(
    private readonly root: OpenRoot,
    private readonly scheduler: Scheduler<FolderId>,
  ) {}

  /**
   * Sets `isLoading` before it returns. It never rejects: after any failure, the scan walks. It has
   * an effect only once, and none after `close`.
   */
  async load(): Promise<void> {
    if (this.handle || this.lifetime.signal.aborted) return;

    const { path, self, link } = this.root;
    const options = { view: 'listings', device: self.batch.devices[self.start] } as const;
    this.handle = (link ?? engine().backend).createFileTable?.(
      `\\\\.\\${path.slice(0, 2)}`,
      options,
    );
    if (!this.handle) return;

    this.isLoading = true;
    this.method = 'table';
    const method = await this.check(this.handle).catch((): ScanMethod => 'walk: table failed');
    if (this.lifetime.signal.aborted) return;

    this.isLoading = false;
    this.method = method;
    if (method === 'table') this.setInUse(true);
    else this.close();
  }

  /** The table shows one moment, so it serves only a first scan that has not been interrupted. */
  close(): void {
    if (this.isLoading) this.method = 'walk';
    this.isLoading = false;
    this.lifetime.abort();
    if (this.isInUse) this.setInUse(false);
    this.handle?.close();
  }

  /** A refresh lists each folder. Once that is all of them, nothing comes from the table any more. */
  noteRefresh(folder: FolderId): void {
    this.close();
    if (folder === ROOT && this.method === 'table') this.method = 'walk';
  }

  private async check(table: RootHandle): Promise<ScanMethod> {
    const { signal } = this.lifetime;
    const { self, handle: disk } = this.root;
    const readAt = Date.now();

    const { error } = await readOnce(table, '', { self: true, signal });
    const isNtfs = self.batch.inodesLow[self.start] === ROOT_RECORD;
    if (isDenied(error) && isNtfs) return 'walk: no rights';
    if (error) return isNtfs && error !== NOT_NTFS ? 'walk: table failed' : 'walk';

    const agrees = await agreesWithListings({ table, disk, readAt, signal });
    return agrees ? 'table' : 'walk: table failed';
  }

  private setInUse(isInUse: boolean): void {
    this.isInUse = isInUse;
    this.scheduler.setOptions({ fileTable: isInUse ? this.handle : undefined });
    this.scheduler.restart();
  }
}
