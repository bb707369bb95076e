import nodeFs from 'node:fs';
import { createRequire } from 'node:module';
import { encodeName, hasBadBytes } from '../../shared/names';

/** For users' paths. In Electron, node:fs shows an .asar file as a folder and fakes its stats. */
export const fs: typeof nodeFs =
  process.versions.electron && !process.env.ELECTRON_RUN_AS_NODE
    ? createRequire(__filename)('original-fs')
    : nodeFs;

/** A path as node:fs needs it: a string would lose any byte that is not valid UTF-8. */
export function forFs(path: string): string | Buffer {
  return hasBadBytes(path) ? Buffer.from(encodeName(path)) : path;
}
