/**
 * Paths below a root are relative and separated by '/', on every platform. The root itself is ''.
 * Only absolute paths may be in Windows' form, or in that of shared/servers.ts.
 */

/**
 * The root of a tree with folders on several of Windows' drives, which have no folder in common. Each
 * drive is a name below it, so `C:/Users` there is `C:\Users`. A share's name is `\\host\share`.
 */
export const ALL_DRIVES = 'This PC';

const WINDOWS_PATH = /^(?:[A-Za-z]:\\|\\\\)/;

export function childPath(parent: string, name: string): string {
  return parent === '' ? name : `${parent}/${name}`;
}

/** As `childPath`, for a path of any number of names, or of none. */
export function joinPaths(folder: string, path: string): string {
  return path === '' ? folder : childPath(folder, path);
}

export function parentPath(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf('/'), 0));
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function namesIn(path: string): string[] {
  return path === '' ? [] : path.split('/');
}

/** Whether text is a path in this form, with no name that leads anywhere but down. */
export function isPathBelowRoot(path: string): boolean {
  return namesIn(path).every((name) => name !== '' && name !== '.' && name !== '..');
}

/** The folders above a path, outermost first, starting with the root. */
export function ancestorsOf(path: string): string[] {
  if (path === '') return [];

  const ancestors = [''];
  for (let slash = path.indexOf('/'); slash >= 0; slash = path.indexOf('/', slash + 1)) {
    ancestors.push(path.slice(0, slash));
  }
  return ancestors;
}

/** Whether `path` is `folder` or lies below it. */
export function isWithin(path: string, folder: string): boolean {
  return (
    folder === '' || path === folder || (path.startsWith(folder) && path[folder.length] === '/')
  );
}

/** `path` relative to `folder`, which must contain it. */
export function pathFrom(folder: string, path: string): string {
  return folder === '' ? path : path.slice(folder.length + 1);
}

/**
 * A root's path separator. It is inferred from the path and not the platform, since a snapshot may
 * come from another system.
 */
export function separatorOf(root: string): string {
  return root === ALL_DRIVES || WINDOWS_PATH.test(root) ? '\\' : '/';
}

export function absolutePath(root: string, path: string): string {
  if (path === '') return root;

  const separator = separatorOf(root);
  const below = separator === '/' ? path : path.replaceAll('/', separator);
  if (root === ALL_DRIVES) return path.includes('/') ? below : below + separator;
  return root.endsWith(separator) ? root + below : root + separator + below;
}

export interface PathSegment {
  name: string;
  path: string;
}

/** Each folder on an absolute path, from the top of its drive down to the path itself. */
export function segmentsOf(absolute: string): PathSegment[] {
  const separator = separatorOf(absolute);
  const top = /^(?:\/|ssh:\/\/[^/]*\/?|[A-Za-z]:\\|\\\\[^\\]+\\[^\\]+\\?)/.exec(absolute)?.[0];
  const segments: PathSegment[] = top ? [{ name: top, path: top }] : [];

  for (const name of absolute.slice(top?.length).split(separator)) {
    const parent = segments.at(-1);
    if (name) segments.push({ name, path: parent ? absolutePath(parent.path, name) : name });
  }
  return segments;
}

/** What to call a root: its last name, or the whole path at the top of a drive. */
export function rootName(absolute: string): string {
  return segmentsOf(absolute).at(-1)?.name ?? absolute;
}

/** The innermost folder that holds all of these absolute paths, or is one of them. */
export function commonFolder(paths: readonly string[]): string {
  const holdsAll = (folder: string) => paths.every((path) => pathBelow(folder, path) !== undefined);
  return segmentsOf(paths[0]).findLast(({ path }) => holdsAll(path))?.path ?? ALL_DRIVES;
}

/** The path below a root for an absolute path, if it lies there. */
export function pathBelow(rootPath: string, absolute: string): string | undefined {
  if (absolute === rootPath) return '';
  if (rootPath === ALL_DRIVES) {
    if (!WINDOWS_PATH.test(absolute)) return undefined;
    return segmentsOf(absolute)
      .map(({ name }) => name.replace(/\\$/, ''))
      .join('/');
  }

  const separator = separatorOf(rootPath);
  const prefix = rootPath.endsWith(separator) ? rootPath : rootPath + separator;
  if (!absolute.startsWith(prefix)) return undefined;

  const below = absolute.slice(prefix.length);
  return separator === '/' ? below : below.replaceAll(separator, '/');
}
