import { existsSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { app, type BrowserWindow, dialog } from 'electron';

const FILE_KINDS: Record<string, string> = {
  csv: 'CSV',
  dirscope: 'Dirscope snapshot',
  json: 'ncdu export',
};

/** Where the next dialog starts. Without a folder, newer Electrons always start in Downloads. */
const lastFolders: { folder?: string; file?: string } = {};

function startFolderFor(kind: 'folder' | 'file'): string {
  const documents = app.getPath('documents');
  return (
    lastFolders[kind] ??
    (kind === 'file' && existsSync(documents) ? documents : app.getPath('home'))
  );
}

export async function chooseLocation(
  window: BrowserWindow,
  kind: 'folder' | 'file',
): Promise<string | undefined> {
  const { canceled, filePaths } = await dialog.showOpenDialog(window, {
    title: kind === 'folder' ? 'Open Folder' : 'Open Snapshot, Export or Image',
    defaultPath: startFolderFor(kind),
    properties: [kind === 'folder' ? 'openDirectory' : 'openFile'],
  });
  if (canceled) return undefined;

  lastFolders[kind] = dirname(filePaths[0]);
  return filePaths[0];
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
