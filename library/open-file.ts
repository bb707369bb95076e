import type { FileHandle } from 'node:fs/promises';
import type { OpenRoot } from '../native/backends/open-root';
import { forFs, fs } from '../native/engine/fs';
import { withFolderPath } from '../native/engine/open-below';
import { explain } from '../shared/errors';
import { absolutePath, baseName, parentPath } from '../shared/paths';
import { checkChoice } from './options';

const { O_APPEND, O_CREAT, O_EXCL, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY } = fs.constants;

/** macOS has O_NOFOLLOW_ANY, which guards each name of the path. Windows has neither. */
const NO_LINKS = process.platform === 'darwin' ? 0x2000_0000 : (fs.constants.O_NOFOLLOW ?? 0);

const FLAGS = {
  r: O_RDONLY,
  'r+': O_RDWR,
  w: O_WRONLY | O_CREAT | O_TRUNC,
  'w+': O_RDWR | O_CREAT | O_TRUNC,
  wx: O_WRONLY | O_CREAT | O_EXCL,
  'wx+': O_RDWR | O_CREAT | O_EXCL,
  a: O_WRONLY | O_CREAT | O_APPEND,
  'a+': O_RDWR | O_CREAT | O_APPEND,
  ax: O_WRONLY | O_CREAT | O_APPEND | O_EXCL,
  'ax+': O_RDWR | O_CREAT | O_APPEND | O_EXCL,
};

export type OpenFlags = keyof typeof FLAGS;

/**
 * Opens a file below a root, by a path that has no links in it.
 * @internal
 */
export async function openFile(
  root: OpenRoot,
  path: string,
  flags: OpenFlags,
  mode: number | undefined,
): Promise<FileHandle> {
  checkChoice('flags', flags, Object.keys(FLAGS));

  const open = (folder: string): Promise<FileHandle> =>
    fs.promises.open(
      forFs(absolutePath(folder, baseName(path) || '.')),
      FLAGS[flags] | NO_LINKS,
      mode,
    );
  try {
    return await withFolderPath(root, parentPath(path), open);
  } catch (error) {
    throw explain(error, 'open', absolutePath(root.path, path));
  }
}
