import { existsSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { app, type BrowserWindow, dialog, type OpenDialogOptions } from 'electron';
import type { LocationKind } from '../shared/desktop';
import { joinLocations } from '../shared/several';

const FILE_KINDS: Record<string, string> = {
  csv: 'CSV',
  dirscope: 'Dirscope snapshot',
  json: 'ncdu export',
};

const OPEN_DIALOGS: Record<LocationKind, OpenDialogOptions> = {
  folder: { title: 'Open Folder', properties: ['openDirectory'] },
  folders: { title: 'Open Several Folders', properties: ['openDirectory', 'multiSelections'] },
  file: { title: 'Open Snapshot, Export or Image', properties: ['openFile'] },
  destination: {
    title: 'Move to',
    buttonLabel: 'Choose',
    properties: ['openDirectory', 'createDirectory'],
  },
};

/** Where the next dialog starts. Without a folder, newer Electrons always start in Downloads. */
const lastFolders: Partial<Record<LocationKind, string>> = {};

function startFolderFor(kind: LocationKind): string {
  const documents = app.getPath('documents');
  return (
    lastFolders[kind] ??
    (kind === 'file' && existsSync(documents) ? documents : app.getPath('home'))
  );
}

export async function chooseLocation(
  window: BrowserWindow,
  kind: LocationKind,
): Promise<string | undefined> {
  const { canceled, filePaths } = await dialog.showOpenDialog(window, {
    ...OPEN_DIALOGS[kind],
    defaultPath: startFolderFor(kind),
  });
  if (canceled) return undefined;

  lastFolders[kind] = kind === 'destination' ? filePaths[0] : dirname(filePaths[0]);
  return joinLocations(filePaths);
}

export async function chooseSaveFile(
  window: BrowserWindow,
  suggestedName: string,
): Promise<string | undefined> {
  const extension = extname(suggestedName).slice(1);
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    defaultPath: join(startFolderFor('file'), suggestedName),
    filters: [{ name: FILE_KINDS[extension], extensions: [extension] }],
    properties: ['createDirectory', 'showOverwriteConfirmation'],
  });
  if (canceled || !filePath) return undefined;

  lastFolders.file = dirname(filePath);
  return filePath;
}
