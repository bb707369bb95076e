import { forFs, fs } from '../../../native/engine/fs';
import { inodeAt } from '../../../shared/batch';
import type { Scan } from '../scan/scan';
import { State } from '../tree/folder-table';
import { ROOT } from '../tree/ids';

/**
 * Invalidates the root if its path no longer leads to the folder that is being watched. No watch
 * reports that a folder above the root has been renamed or replaced.
 */
export async function checkRootPath(scan: Scan): Promise<void> {
  const { tree } = scan;
  if (!tree.has(ROOT, State.Watched) || process.platform !== 'linux') return;

  const found = await fs.promises.stat(forFs(tree.rootPath), { bigint: true }).catch(() => null);
  const { batch, at } = tree.entryOf(ROOT);
  if (found?.ino !== inodeAt(batch, at)) scan.reconciler.invalidate(ROOT, 'changed');
}
