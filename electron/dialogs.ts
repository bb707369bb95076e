import { extname } from 'node:path';
import { type BrowserWindow, dialog } from 'electron';

const FILE_KINDS: Record<string, string> = {
  csv: 'CSV',
  dirscope: 'Dirscope snapshot',
  json: 'ncdu export',
};

export async function chooseLocation(
  window: BrowserWindow,
  kind: 'folder' | 'file',
): Promise<string | undefined> {
  const { canceled, filePaths } = await dialog.showOpenDialog(window, {
    title: kind === 'folder' ? 'Open Folder' : 'Open Snapshot or ncdu Export',
    properties: [kind === 'folder' ? 'openDirectory' : 'openFile'],
  });
  return canceled ? undefined : filePaths[0];
}

export async function chooseSaveFile(
  window: BrowserWindow,
  suggestedName: string,
): Promise<string | undefined> {
  const extension = extname(suggestedName).slice(1);
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    defaultPath: suggestedName,
    filters: [{ name: FILE_KINDS[extension], extensions: [extension] }],
    properties: ['createDirectory', 'showOverwriteConfirmation'],
  });
  return canceled ? undefined : filePath;
}
