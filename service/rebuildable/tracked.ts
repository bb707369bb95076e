/** Whether version control has anything in a folder. Whatever cannot be read counts as tracked. */
import { join, resolve } from 'node:path';
import { forFs, fs } from '../../native/fs';
import { codeOf } from '../../shared/errors';
import { decodeName } from '../../shared/names';
import { parentPath, pathBelow, segmentsOf } from '../../shared/paths';
import { REPOSITORY_MARKERS } from '../freeing/protected';
import { parseGitIndex } from './git-index';

const MAX_FILE_BYTES = 256 * 2 ** 20;

/** Takes a folder's path from the top of the work tree. */
type TrackingTest = (path: string) => boolean;

/** On Windows and macOS, the index may spell a name otherwise than the disk does. */
const folded = (path: string): string => path.normalize('NFC').toLowerCase();

function undefinedIfMissing(error: unknown): undefined {
  if (codeOf(error) !== 'ENOENT') throw error;
}

/** Nothing if it is missing. A pipe or a device in its place is an error, and is not opened. */
async function readSmallFile(path: string): Promise<Buffer | undefined> {
  const stats = await fs.promises.lstat(forFs(path)).catch(undefinedIfMissing);
  if (!stats) return undefined;
  if (!stats.isFile() || stats.size > MAX_FILE_BYTES) throw new Error(`Cannot read ${path}.`);
  return fs.promises.readFile(forFs(path));
}

/** Follows a file that names another folder, as in a linked work tree or a submodule. */
async function folderNamedIn(folder: string, name: string): Promise<string | undefined> {
  const text = await readSmallFile(join(folder, name));
  const named =
    text &&
    decodeName(text)
      .replace(/^gitdir: /, '')
      .trim();

  // Opening a share would send the user's credentials to whichever server the file names.
  if (named && /^[/\\]{2}/.test(named)) throw new Error('The repository lies on a share.');
  return named && resolve(folder, named);
}

async function hasCommits(commonFolder: string): Promise<boolean> {
  const names = await fs.promises
    .readdir(forFs(join(commonFolder, 'objects')))
    .catch(undefinedIfMissing);
  const packs = await fs.promises
    .readdir(forFs(join(commonFolder, 'objects/pack')))
    .catch(undefinedIfMissing);
  return Boolean(packs?.length || names?.some((name) => name !== 'pack' && name !== 'info'));
}

async function trackedPaths(gitFolder: string): Promise<string[]> {
  const commonFolder = (await folderNamedIn(gitFolder, 'commondir')) ?? gitFolder;
  const bytes = await readSmallFile(join(gitFolder, 'index'));
  if (!bytes && (await hasCommits(commonFolder))) throw new Error('The index is missing.');
  if (!bytes) return [];

  const config = (await readSmallFile(join(commonFolder, 'config')))?.toString() ?? '';
  const hashBytes = /^\s*objectformat\s*=\s*sha256/im.test(config) ? 32 : 20;
  const { paths, sharedIndex } = parseGitIndex(bytes, hashBytes);
  if (!sharedIndex || /^0+$/.test(sharedIndex)) return paths;

  const shared = await readSmallFile(join(gitFolder, `sharedindex.${sharedIndex}`));
  if (!shared) throw new Error('The shared index is missing.');
  return paths.concat(parseGitIndex(shared, hashBytes).paths);
}

function testFor(paths: readonly string[]): TrackingTest {
  const sparseFolders = paths.filter((path) => path.endsWith('/')).map(folded);
  const holdingTracked = new Set<string>();
  for (const path of paths) {
    for (
      let step = folded(path);
      step !== '' && !holdingTracked.has(step);
      step = parentPath(step)
    ) {
      holdingTracked.add(step);
    }
  }

  return (path) =>
    holdingTracked.has(folded(path)) || sparseFolders.some((one) => folded(path).startsWith(one));
}

/** Throws for another system's work tree, since only git's records can be read. */
async function readWorkTree(top: string): Promise<TrackingTest> {
  const git = await fs.promises.lstat(forFs(join(top, '.git')));

  const gitFolder = git.isDirectory() ? join(top, '.git') : await folderNamedIn(top, '.git');
  if (!gitFolder || !(await fs.promises.stat(forFs(gitFolder))).isDirectory()) return () => true;
  return testFor(await trackedPaths(gitFolder));
}

/** The work trees above a folder. It asks the disk, so it is for what lies above a scan's root. */
export function workTreesAbove(absolute: string): string[] {
  const isWorkTree = (top: string): boolean =>
    [...REPOSITORY_MARKERS.names].some((name) => fs.existsSync(forFs(join(top, name))));
  return segmentsOf(absolute)
    .slice(0, -1)
    .map(({ path }) => path)
    .filter(isWorkTree);
}

/** Reads each repository once, so make a new one for each search. */
export class TrackedFiles {
  private readonly tests = new Map<string, Promise<TrackingTest>>();

  /** Takes absolute paths: the top of a work tree, and a folder below it. */
  async areIn(top: string, folder: string): Promise<boolean> {
    const reading = this.tests.get(top) ?? readWorkTree(top).catch(() => () => true);
    this.tests.set(top, reading);
    return (await reading)(pathBelow(top, folder) ?? '');
  }
}
