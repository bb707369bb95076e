/** Resolves the links in a path, also on drives where the system's own call for that fails. */
import { promisify } from 'node:util';
import { codeOf } from '../../../shared/errors';
import { decodeName } from '../../../shared/names';
import { forFs, fs } from '../../engine/fs';

/**
 * How Windows fails on a drive that bypasses its mount manager, as some RAM disks and encrypted
 * drives do. Node's own `realpath`, which looks at each name in turn, works there.
 */
const UNSUPPORTED = new Set<string | undefined>(['EISDIR', 'EINVAL', 'ENOTSUP', 'UNKNOWN']);

export async function realPath(path: string): Promise<string> {
  try {
    return decodeName(await fs.promises.realpath(forFs(path), 'buffer'));
  } catch (error) {
    if (!UNSUPPORTED.has(codeOf(error))) throw error;
    return promisify(fs.realpath)(path);
  }
}

export function realPathSync(path: string): string {
  try {
    return decodeName(fs.realpathSync.native(forFs(path), 'buffer'));
  } catch (error) {
    if (!UNSUPPORTED.has(codeOf(error))) throw error;
    return fs.realpathSync(path);
  }
}
