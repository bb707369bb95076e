/** Lets node:fs get at a folder below a held root, however deep, without a link leading it out. */
import { promisify } from 'node:util';
import { errorNumber, readError } from '../shared/errors';
import { absolutePath, ancestorsOf, namesIn } from '../shared/paths';
import type { Location } from './backend';
import { forFs, fs } from './fs';

const open = promisify(fs.open);
const { O_DIRECTORY, O_NOFOLLOW } = fs.constants;

/** With Linux's O_PATH, which node:fs does not name: a handle that needs no permission to read. */
export const TO_PASS = 0o10000000 | O_DIRECTORY;

export const HAS_DESCRIPTOR_PATHS = process.platform === 'linux' && fs.existsSync('/proc/self/fd');

/** In characters of up to three bytes, this keeps a path well under PATH_MAX. */
const MAX_SEGMENT_LENGTH = 1000;

function descriptorPath(descriptor: number): string {
  return `/proc/self/fd/${descriptor}`;
}

/**
 * Calls `use` with a path to the folder that is good until it settles. On Linux that path goes
 * through a descriptor, so it is short and cannot be redirected. Elsewhere each step is checked
 * first, which leaves a moment in which a folder could be swapped for a link.
 */
export async function reachFolder<Result>(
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

  let folder = await open(descriptorPath(root.descriptor), TO_PASS);
  try {
    for (const names of segmentsOf(path)) {
      const parent = folder;
      folder = await open(
        forFs([descriptorPath(parent), ...names].join('/')),
        TO_PASS | O_NOFOLLOW,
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

/** The last name goes alone, because checking a longer stretch needs permission to search it. */
function segmentsOf(path: string): string[][] {
  const names = namesIn(path);
  const segments: string[][] = [];
  let length = Number.POSITIVE_INFINITY;

  for (const [position, name] of names.entries()) {
    length += name.length + 1;
    if (length > MAX_SEGMENT_LENGTH || position === names.length - 1) {
      segments.push([]);
      length = name.length;
    }
    segments[segments.length - 1].push(name);
  }
  return segments;
}

/** O_NOFOLLOW guards only the last name. If a link before it led away, ".." does not lead back. */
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
