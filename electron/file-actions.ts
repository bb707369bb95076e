import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { shell } from 'electron';
import type { DesktopActions } from '../service/actions/file-actions';
import { printable } from '../shared/names';
import { openTerminal } from './terminal';

/** On Linux, newer Electrons never say how opening went. A failure would be quick. */
const OPEN_TIMEOUT_MS = 1000;

const FULL_DISK_ACCESS_SETTINGS =
  'x-apple.systempreferences:com.apple.preference.security?Privacy_AllFiles';

async function open(path: string): Promise<void> {
  const timeouts = process.platform === 'linux' ? [setTimeout(OPEN_TIMEOUT_MS, '')] : [];
  const failure = await Promise.race([shell.openPath(path), ...timeouts]);
  if (failure) throw new Error(`Cannot open ${printable(path)}: ${printable(failure)}`);
}

/** The Recycle Bin is no folder that a path could name. */
async function openRecycleBin(): Promise<void> {
  const explorer = join(process.env.SystemRoot ?? 'C:\\Windows', 'explorer.exe');
  const child = spawn(explorer, ['shell:RecycleBinFolder'], { detached: true, stdio: 'ignore' });
  child.unref();
  await once(child, 'spawn');
}

/** Paths are absolute, so none can pass for an option, and no shell ever sees them. */
export const fileActions: Required<DesktopActions> = {
  open,
  reveal: async (path) => shell.showItemInFolder(path),
  openTerminal,
  // The service asks for this only where it has no addon.
  trash: (path) => shell.trashItem(path).then(() => undefined),
  openPrivacySettings: () => shell.openExternal(FULL_DISK_ACCESS_SETTINGS),
  openTrash: process.platform === 'win32' ? openRecycleBin : open,
};
