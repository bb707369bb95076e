/** The mounts among a tree's folders. */
import { Flag } from '../../../shared/batch';
import { State } from './folder-table';
import { type FolderId, ROOT } from './ids';
import type { Tree } from './tree';

const OTHER_REASONS = Flag.Excluded | Flag.Pseudo | Flag.Repeat | Flag.Cloud;

/** Whether the folder is left out of its parent's total only because it is another volume. */
export function isUncountedMount(tree: Tree, folder: FolderId): boolean {
  if (!tree.has(folder, State.NotCounted) || tree.has(folder, State.Removed)) return false;
  return (tree.flagsOf(folder) & OTHER_REASONS) === 0;
}

export function uncountedMounts(tree: Tree): FolderId[] {
  const mounts: FolderId[] = [];
  for (let folder = ROOT; folder < tree.table.length; folder++) {
    if (isUncountedMount(tree, folder)) mounts.push(folder);
  }
  return mounts;
}

/** The innermost mount that is this folder or holds it. Without one, the root. */
export function enclosingMount(tree: Tree, folder: FolderId): FolderId {
  let step = folder;
  while (step !== ROOT && (tree.flagsOf(step) & Flag.Mount) === 0) step = tree.table.parent[step];
  return step;
}
