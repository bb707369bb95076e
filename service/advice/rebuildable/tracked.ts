/** Whether version control has anything in a folder. What cannot be read here counts as tracked. */
import { join, resolve } from 'node:path';
import { forFs, fs } from '../../../native/engine/fs';
import { decodeName } from '../../../shared/names';
import { parentPath, pathBelow, segmentsOf } from '../../../shared/paths';
import { REPOSITORY_MARKERS } from '../protected';
import { parseGitIndex } from './git-index';
import type { LocalFiles } from './local-files';

const MAX_FILE_BYTES = 256 * 2 ** 20;

/** Takes a folder's path from the top of the work tree. */
type TrackingTest = (path: string) => boolean;

/** On Windows and macOS, the index may spell a name otherwise than the disk does. */
const folded = (path: string): string => path.normalize('NFC').toLowerCase();

/** Follows a file that names another folder, as in a linked work tree or a submodule. */
async function folderNamedIn(
  files: LocalFiles,
  folder: string,
  name: string,
): Promise<string | undefined> {
  const text = await files.bytesOf(join(folder, name), MAX_FILE_BYTES);
  const named =
    text &&
    decodeName(text)
      .replace(/^gitdir: /, '')
      .trim();

  // Opening a share would send the user's credentials to whichever server the file names.
  if (named && /^[/\\]{2}/.test(named)) throw new Error('The repository lies on a share.');
  return named && resolve(folder, named);
}

async function hasCommits(files: LocalFiles, commonFolder: string): Promise<boolean> {
  const names = await files.namesIn(join(commonFolder, 'objects'));
  const packs = await files.namesIn(join(commonFolder, 'objects/pack'));
  return packs.length > 0 || names.some((name) => name !== 'pack' && name !== 'info');
}

async function trackedPaths(files: LocalFiles, gitFolder: string): Promise<string[]> {
  const commonFolder = (await folderNamedIn(files, gitFolder, 'commondir')) ?? gitFolder;
  const bytes = await files.bytesOf(join(gitFolder, 'index'), MAX_FILE_BYTES);
  if (!bytes && (await hasCommits(files, commonFolder))) throw new Error('The index is missing.');
  if (!bytes) return [];

  const config =
    (await files.bytesOf(join(commonFolder, 'config'), MAX_FILE_BYTES))?.toString() ?? '';
  const hashBytes = /^\s*objectformat\s*=\s*sha256/im.test(config) ? 32 : 20;
  const { paths, sharedIndex } = parseGitIndex(bytes, hashBytes);
  if (!sharedIndex || /^0+$/.test(sharedIndex)) return paths;

  const shared = await files.bytesOf(join(gitFolder, `sharedindex.${sharedIndex}`), MAX_FILE_BYTES);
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
async function readWorkTree(files: LocalFiles, top: string): Promise<TrackingTest> {
  const git = await fs.promises.lstat(forFs(join(top, '.git')));

  const gitFolder = git.isDirectory() ? join(top, '.git') : await folderNamedIn(files, top, '.git');
  if (!gitFolder || !(await fs.promises.stat(forFs(gitFolder))).isDirectory()) return () => true;
  return testFor(await trackedPaths(files, gitFolder));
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

  constructor(private readonly files: LocalFiles) {}

  /** Takes absolute paths: the top of a work tree, and a folder below it. */
  async areIn(top: string, folder: string): Promise<boolean> {
    const reading = this.tests.get(top) ?? readWorkTree(this.files, top).catch(() => () => true);
    this.tests.set(top, reading);
    return (await reading)(pathBelow(top, folder) ?? '');
  }
}
