import { shell } from 'electron';
import type { DesktopActions } from '../service/session/host';
import { printable } from '../shared/names';

/** Paths are absolute, so none can pass for an option, and no shell ever sees them. */
export const fileActions: DesktopActions = {
  async open(path) {
    const failure = await shell.openPath(path);
    if (failure) throw new Error(`Cannot open ${printable(path)}: ${printable(failure)}`);
  },
  reveal: async (path) => shell.showItemInFolder(path),
  trash: (path) => shell.trashItem(path),
};
