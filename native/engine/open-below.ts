/** Opens a folder below an open root for node:fs, at any depth, without following a link. */
import { promisify } from 'node:util';
import { errorNumber, readError } from '../../shared/errors';
import { absolutePath, ancestorsOf, namesIn, pathBelow, segmentsOf } from '../../shared/paths';
import type { Location } from './backend';
import { forFs, fs } from './fs';

const open = promisify(fs.open);
const { O_DIRECTORY, O_NOFOLLOW } = fs.constants;

/**
 * Flags for opening a folder only to traverse it, which needs no read permission. The number is
 * Linux's O_PATH, which node:fs does not define.
 */
export const TRAVERSE_FLAGS = 0o10000000 | O_DIRECTORY;

export const HAS_DESCRIPTOR_PATHS = process.platform === 'linux' && fs.existsSync('/proc/self/fd');

/**
 * The longest part of a path to open at once, in characters. At three bytes each it is well under
 * PATH_MAX.
 */
const MAX_STEP_LENGTH = 1000;

function descriptorPath(descriptor: number): string {
  return `/proc/self/fd/${descriptor}`;
}

/**
 * Calls `use` with a path to the folder that is valid until its promise settles. On Linux that path
 * goes through a descriptor, so it is short and cannot be redirected. Elsewhere each ancestor is
 * checked first, which leaves a moment in which a folder could be swapped for a link.
 */
export async function withFolderPath<Result>(
  root: Location,
  path: string,
  use: (folder: string) => Result | Promise<Result>,
): Promise<Result> {
  if (!HAS_DESCRIPTOR_PATHS) {
    for (const ancestor of [...ancestorsOf(path), path].slice(1)) {
      const stats = await fs.promises.lstat(forFs(absolutePath(root.path, ancestor)));
      if (stats.isSymbolicLink()) throw symlinkError(root, path);
    }
    return use(absolutePath(root.path, path));
  }

  let folder = await open(descriptorPath(root.descriptor), TRAVERSE_FLAGS);
  try {
    for (const names of stepsOf(path)) {
      const parent = folder;
      folder = await open(
        forFs([descriptorPath(parent), ...names].join('/')),
        TRAVERSE_FLAGS | O_NOFOLLOW,
      );

      const followedNoLink = await isBelow(folder, parent, names.length).finally(() =>
        fs.closeSync(parent),
      );
      if (!followedNoLink) throw symlinkError(root, path);
    }
    return await use(descriptorPath(folder));
  } finally {
    fs.closeSync(folder);
  }
}

/** As `withFolderPath`, for an absolute path, none of whose names may be a link. */
export async function withAbsoluteFolder<Result>(
  absolute: string,
  use: (folder: string) => Promise<Result>,
): Promise<Result> {
  if (!HAS_DESCRIPTOR_PATHS) {
    const [{ path: top }] = segmentsOf(absolute);
    return withFolderPath({ path: top, descriptor: -1 }, pathBelow(top, absolute) ?? '', use);
  }

  const descriptor = await open('/', TRAVERSE_FLAGS);
  return withFolderPath({ path: '/', descriptor }, absolute.slice(1), use).finally(() =>
    fs.closeSync(descriptor),
  );
}

/**
 * Splits a path into steps that are opened one by one. The last name is a step of its own, because
 * `isBelow` needs search permission on the last folder of a longer one.
 */
function stepsOf(path: string): string[][] {
  const names = namesIn(path);
  const steps: string[][] = [];
  let length = Number.POSITIVE_INFINITY;

  for (const [position, name] of names.entries()) {
    length += name.length + 1;
    if (length > MAX_STEP_LENGTH || position === names.length - 1) {
      steps.push([]);
      length = name.length;
    }
    steps[steps.length - 1].push(name);
  }
  return steps;
}

/**
 * Whether `folder` is exactly `levels` below `ancestor`. O_NOFOLLOW guards only a path's last name.
 * If an earlier one was a link, going up by ".." does not end at `ancestor`.
 */
async function isBelow(folder: number, ancestor: number, levels: number): Promise<boolean> {
  if (levels === 1) return true;

  const [reached, expected] = await Promise.all([
    fs.promises.stat(descriptorPath(folder) + '/..'.repeat(levels), { bigint: true }),
    fs.promises.stat(descriptorPath(ancestor), { bigint: true }),
  ]);
  return reached.dev === expected.dev && reached.ino === expected.ino;
}

function symlinkError(root: Location, path: string): Error {
  return readError(errorNumber('ELOOP'), absolutePath(root.path, path));
}
