/** Follows `..` and links by hand, one name at a time, so that none can lead out of a root. */
import { isAbsolute, sep } from 'node:path';
import type { OpenRoot } from '../native/backends/open-root';
import { type ReadOnceOptions, readOnce } from '../native/engine/read-once';
import { Type, targetAt } from '../shared/batch';
import { DirscopeError, errorNumber, readError } from '../shared/errors';
import { printable } from '../shared/names';
import { absolutePath, pathBelow } from '../shared/paths';

/** As many as Linux allows in one path. */
const MAX_LINKS = 40;

export function outsideError(root: OpenRoot, path: string): DirscopeError {
  const message = `${printable(path)} leads out of ${printable(root.path)}.`;
  return new DirscopeError('EOUTSIDE', message, path);
}

function split(path: string): string[] {
  return path.split(sep === '/' ? '/' : /[/\\]/).filter((name) => name !== '' && name !== '.');
}

/**
 * Resolves a path to one without links or `..`. The last name need not exist. If a link is put on
 * that path later, reading it fails, because the engine follows no links.
 */
export async function resolveInside(
  root: OpenRoot,
  path: string,
  { followLast = true, ...options }: ReadOnceOptions & { followLast?: boolean },
): Promise<string> {
  if (typeof path !== 'string' || path.includes('\0')) {
    throw new DirscopeError('EINVAL', 'A path must be a string without a NUL.');
  }
  // On Windows, a colon names a drive or a stream.
  if (isAbsolute(path) || (sep === '\\' && path.includes(':'))) throw outsideError(root, path);

  const remaining = split(path).reverse();
  let resolved: string[] = [];
  let links = 0;

  for (let name = remaining.pop(); name !== undefined; name = remaining.pop()) {
    if (name === '..') {
      if (resolved.pop() === undefined) throw outsideError(root, path);
      continue;
    }

    resolved.push(name);
    const isLast = remaining.length === 0;
    if (isLast && !followLast) break;

    const { error, batch, start } = await readOnce(root.handle, resolved.join('/'), {
      signal: options.signal,
      stallTimeout: options.stallTimeout,
      self: true,
    });
    if (isLast && error === errorNumber('ENOENT')) break;
    if (error) throw readError(error, absolutePath(root.path, path));
    if (batch.types[start] !== Type.Symlink) continue;
    if (++links > MAX_LINKS) throw readError(errorNumber('ELOOP'), absolutePath(root.path, path));

    const target = targetAt(batch, start);
    const rest = isAbsolute(target) ? pathBelow(root.path, target) : target;
    if (rest === undefined) throw outsideError(root, path);
    resolved = isAbsolute(target) ? [] : resolved.slice(0, -1);
    remaining.push(...split(rest).reverse());
  }
  return resolved.join('/');
}
