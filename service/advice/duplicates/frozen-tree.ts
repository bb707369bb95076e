/**
 * The index as it was when a search began. The search takes long, and the index goes on changing.
 * Listings are never changed in place, so this copies none of them.
 */
import {
  Flag,
  isCountedAt,
  isHiddenAt,
  type Listing,
  nameAlone,
  type Position,
  Type,
} from '../../../shared/batch';
import { absolutePath, childPath, namesIn, parentPath } from '../../../shared/paths';
import { isTrash } from '../../index/tree/entries';
import { State } from '../../index/tree/folder-table';
import type { FolderId } from '../../index/tree/ids';
import { visitFolders } from '../../index/tree/traverse';
import type { Tree } from '../../index/tree/tree';
import {
  isInProgram,
  isPartOfParent,
  isProgramData,
  isProtectedFolder,
  ownerOfFolder,
  slashed,
} from '../protected';
import { matchRule } from '../rebuildable/match';

export interface FrozenFolder extends Listing {
  id: FolderId;
  /** From the root of the source. */
  path: string;
  /** Its own entry. The folder being searched has none. */
  self?: FrozenEntry;
  /** By slot. One that is not counted, or is the trash, is absent. */
  subfolders: (FrozenFolder | undefined)[];
  /** All entries of the search are numbered. This is the number of its first. */
  firstNumber: number;
  /** It is a protected folder or lies in one, so its entries are not offered. */
  isProtected: boolean;
  /** What lies beside it needs it, so it is not offered whole either. */
  isPartOfParent: boolean;
  /** The names of its files that have their parts in a folder beside them, as saved pages do. */
  owners?: Set<string>;
  /** Everything below it has been seen, and can be compared. */
  isComplete: boolean;
  /** Of all below it. Each name of a hard-linked file counts. */
  size: number;
  items: number;
  /** Its size as the index gives it, with each hard-linked file counted once. */
  treeSize: number;
}

export interface FrozenEntry {
  parent: FrozenFolder;
  at: Position;
}

export interface FrozenTree {
  /** Parents first. */
  folders: FrozenFolder[];
  entryCount: number;
  /** How many protected folders there are, not counting those within others. */
  protectedCount: number;
}

export function numberOf({ parent, at }: FrozenEntry): number {
  return parent.firstNumber + at - parent.start;
}

export function pathOf({ parent, at }: FrozenEntry): string {
  return childPath(parent.path, nameAlone(parent.batch, at));
}

/** The folder that an entry is, if it is one. */
export function folderOf({ parent, at }: FrozenEntry): FrozenFolder | undefined {
  return parent.subfolders[at - parent.start];
}

/** The entry, and all below it. */
export function* entriesOf(top: FrozenEntry): Generator<FrozenEntry> {
  const stack = [top];
  for (let entry = stack.pop(); entry; entry = stack.pop()) {
    yield entry;
    const parent = folderOf(entry);
    if (parent) for (let at = parent.start; at < parent.end; at++) stack.push({ parent, at });
  }
}

/** Whether an entry is a program's own, such as `~/.ssh` or an app. Its copies are the ones to go. */
export function belongsToProgram(tree: Tree, entry: FrozenEntry): boolean {
  const { at, parent } = entry;
  const { batch } = parent;
  if (!folderOf(entry) && !isHiddenAt(batch, at)) return false;

  const path = slashed(absolutePath(tree.rootPath, pathOf(entry)));
  const isOwned = (one: string): boolean => isProgramData(one) || isInProgram(one);
  return isOwned(path) && !isOwned(parentPath(path));
}

/** Whether a file has its parts in a folder beside it. An equal file elsewhere cannot replace it. */
export function hasCompanionFolder({ parent, at }: FrozenEntry): boolean {
  return parent.owners?.has(nameAlone(parent.batch, at)) ?? false;
}

const WINDOWS_OFFLINE = 0x1000;

/** Whether an entry is a regular file that is on this disk, and that the scan could read. */
export function isLocalFile({ batch }: Listing, at: Position): boolean {
  const isOffline = batch.flags[at] & Flag.WindowsAttributes && batch.modes[at] & WINDOWS_OFFLINE;
  const isElsewhere = isOffline || batch.flags[at] & Flag.Cloud;
  return (
    batch.types[at] === Type.File && isCountedAt(batch, at) && !batch.errors[at] && !isElsewhere
  );
}

/** Takes a folder whose subfolders have been added up. */
function addUp(folder: FrozenFolder): void {
  const { batch, start, end, subfolders } = folder;
  for (let at = start; at < end; at++) {
    const subfolder = subfolders[at - start];
    const isLink = batch.types[at] === Type.Symlink && isCountedAt(batch, at) && !batch.errors[at];
    folder.isComplete &&= subfolder ? subfolder.isComplete : isLink || isLocalFile(folder, at);
    folder.size += subfolder ? subfolder.size : batch.sizes[at];
    folder.items += 1 + (subfolder?.items ?? 0);
  }
}

/** The trash is always left out, since a copy there is about to go. */
export async function freezeTree(
  tree: Tree,
  root: FolderId,
  looksInsideProtected: boolean,
): Promise<FrozenTree> {
  const frozen: FrozenTree = { folders: [], entryCount: 0, protectedCount: 0 };
  /** Noted along with each listing, since a folder's slot may have changed by its turn. */
  const ownEntries = new Map<FolderId, FrozenEntry>();

  function visit(id: FolderId, { batch, start, end }: Listing): boolean {
    const self = ownEntries.get(id);
    ownEntries.delete(id);
    if (tree.has(id, State.Removed) || (self && isTrash(tree, id))) return false;

    const isInProtected = self?.parent.isProtected ?? false;
    const isPartial = tree.isPartial(id);
    // Each of several chosen folders is searched as it would be alone.
    const isSearched = id === root || tree.isChosen(id);
    const isTopProtected =
      !isPartial &&
      !looksInsideProtected &&
      !isInProtected &&
      (isProtectedFolder(tree, id, isSearched ? id : root) ||
        (!isSearched && matchRule(tree, id) !== undefined));
    const folder: FrozenFolder = {
      batch,
      start,
      end,
      id,
      self,
      // Joining gives a flat string. One made with + is a chain of pieces, slow to copy for each file.
      path: namesIn(tree.pathOf(id)).join('/'),
      subfolders: [],
      firstNumber: frozen.entryCount,
      isProtected: isInProtected || isTopProtected,
      isPartOfParent: isTopProtected && id !== root && isPartOfParent(tree, id),
      isComplete:
        !isPartial &&
        !tree.table.error[id] &&
        !tree.has(id, State.NeedsRead) &&
        !(tree.flagsOf(id) & Flag.Cloud),
      size: 0,
      items: 0,
      treeSize: tree.table.size[id],
    };

    const owner = folder.isPartOfParent ? ownerOfFolder(tree, id) : undefined;
    if (self && owner) self.parent.owners = (self.parent.owners ?? new Set<string>()).add(owner);

    if (self) self.parent.subfolders[self.at - self.parent.start] = folder;
    for (const [slot, subfolder] of tree.subfoldersOf(id).entries()) {
      ownEntries.set(subfolder, { parent: folder, at: start + slot });
    }
    frozen.folders.push(folder);
    frozen.entryCount += end - start;
    if (isTopProtected) frozen.protectedCount++;
    return true;
  }

  await visitFolders(tree, root, visit);
  for (let index = frozen.folders.length - 1; index >= 0; index--) addUp(frozen.folders[index]);
  return frozen;
}
