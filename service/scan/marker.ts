import { MountMap } from '../../native/mounts';
import { type Matcher, matcherFor } from '../../native/patterns';
import { Flag, isFolderAt, type Listing, nameAt } from '../../shared/batch';
import type { ScanRules } from '../../shared/entry';
import { childPath, isWithin, pathFrom } from '../../shared/paths';
import { visitFolders } from '../query/traverse';
import { State } from '../tree/folder-table';
import { updateTotals } from '../tree/totals';
import { ROOT, type Tree } from '../tree/tree';

/** Decides which entries count towards their parent's total, and says so in their flags. */
export class Marker {
  private readonly isExcluded: Matcher | undefined;
  private mounts: MountMap;

  constructor(
    private readonly rootPath: string,
    private readonly rules: ScanRules,
  ) {
    this.isExcluded = exclusionsFor(rules.exclude, rootPath);
    this.mounts = new MountMap(rootPath);
  }

  rereadMounts(): void {
    this.mounts = new MountMap(this.rootPath);
  }

  markRoot({ batch, start }: Listing): void {
    if (this.mounts.isPseudo('')) batch.flags[start] |= Flag.Pseudo;
  }

  /** `folderFlags` are those of the folder that the listing belongs to. */
  mark({ batch, start, end }: Listing, folderPath: () => string, folderFlags: number): void {
    const { flags } = batch;
    const { crossMounts } = this.rules;

    for (let at = start; at < end; at++) {
      const isMount = (flags[at] & Flag.Mount) !== 0;
      const isFolder = isFolderAt(batch, at);
      if (!isMount) flags[at] |= folderFlags & Flag.Pseudo;
      if (isFolder && flags[at] & Flag.Cloud) flags[at] |= Flag.NotCounted;

      if (isMount || this.isExcluded || (crossMounts && isFolder)) {
        const name = nameAt(batch, at);
        flags[at] |= this.flagsForPath(name, childPath(folderPath(), name), isMount);
      }

      if (flags[at] & Flag.Pseudo) {
        flags[at] |= Flag.NotCounted;
        batch.sizes[at] = 0;
        batch.allocated[at] = 0;
      }
    }
  }

  private flagsForPath(name: string, path: string, isMount: boolean): number {
    if (this.isExcluded?.(name, path)) return Flag.Excluded;
    if (isMount && this.mounts.isPseudo(path)) return Flag.Pseudo;
    if (!this.rules.crossMounts) return isMount ? Flag.NotCounted : 0;
    return this.mounts.isRepeat(path) ? Flag.NotCounted | Flag.Repeat : 0;
  }
}

function exclusionsFor(globs: readonly string[], rootPath: string): Matcher | undefined {
  return matcherFor(globs.map((glob) => relativeGlob(glob, rootPath)));
}

/** Applies exclusions to a tree that was read from a file. */
export async function excludeFromStored(tree: Tree, globs: readonly string[]): Promise<void> {
  const isExcluded = exclusionsFor(globs, tree.rootPath);
  if (!isExcluded) return;

  await visitFolders(tree, ROOT, (folder, { batch, start, end }) => {
    for (let at = start; at < end; at++) {
      const name = nameAt(batch, at);
      if (isExcluded(name, childPath(tree.pathOf(folder), name))) batch.flags[at] |= Flag.Excluded;
    }
    tree.mark(folder, State.Listed);
    return true;
  });
  updateTotals(tree);
}

/** Lets an exclusion be written as an absolute path, as a shell would complete it. */
function relativeGlob(glob: string, rootPath: string): string {
  const slashed = (path: string): string =>
    process.platform === 'win32' ? path.replaceAll('\\', '/') : path;
  const root = slashed(rootPath).replace(/\/$/, '');
  const isAbsolute = root !== '' && slashed(glob) !== root && isWithin(slashed(glob), root);
  return isAbsolute ? `/${pathFrom(root, slashed(glob))}` : slashed(glob);
}
