/** The groups that a search has found, and how they are shown as the disk goes on changing. */
import type { Duplicate, DuplicateGroup } from '../../shared/duplicates';
import type { FreesRange } from '../../shared/freeing';
import { toEntry } from '../query/entries';
import { TimeSlicer } from '../query/time-slicer';
import { type EntryRef, NO_FOLDER } from '../tree/ids';
import { itemsIn } from '../tree/totals';
import type { Tree } from '../tree/tree';
import { type FrozenEntry, type FrozenFolder, folderOf, numberOf, pathOf } from './frozen-tree';
import type { Storage } from './storage';

interface Group extends FreesRange {
  /** The suggested keeper comes first. */
  members: FrozenEntry[];
  size: number;
}

function timeOf({ parent, at }: FrozenEntry): number {
  return parent.batch.modified[at] || 0;
}

/** Where the index has a file now, if it is as it was. */
function unchangedFile(tree: Tree, member: FrozenEntry): EntryRef | undefined {
  const { parent, at } = member;
  const { batch, start } = tree.listingOf(parent.id);
  if (batch === parent.batch && start === parent.start) {
    return { parent: parent.id, batch, at, folder: NO_FOLDER };
  }

  const now = tree.find(pathOf(member));
  const agrees = (column: 'types' | 'sizes' | 'modified'): boolean =>
    Object.is(now?.batch[column][now.at], parent.batch[column][at]);
  return agrees('types') && agrees('sizes') && agrees('modified') ? now : undefined;
}

function unchangedFolder(
  tree: Tree,
  { path, items, treeSize }: FrozenFolder,
): EntryRef | undefined {
  const folder = tree.folderAt(path);
  const isSame =
    folder !== NO_FOLDER && itemsIn(tree, folder) === items && tree.table.size[folder] === treeSize;
  return isSame ? tree.entryOf(folder) : undefined;
}

export class Groups {
  private groups: Group[] = [];
  private isSorted = true;

  constructor(
    private readonly tree: Tree,
    private readonly storage: Storage,
  ) {}

  get count(): number {
    return this.groups.length;
  }

  get frees(): FreesRange {
    const frees = { atLeast: 0, atMost: 0 };
    for (const { atLeast, atMost } of this.groups) {
      frees.atLeast += atLeast;
      frees.atMost += atMost;
    }
    return frees;
  }

  /** Takes equal entries. Unless some have data of their own, they are no group. */
  add(members: FrozenEntry[]): void {
    const group = this.groupOf(members);
    if (group) this.groups.push(group);
    this.isSorted = false;
  }

  /**
   * Adds sets of equal folders, and takes what lies in their copies out of all other groups. So only
   * the topmost show, and no byte counts twice.
   */
  async addFolders(sets: FrozenFolder[][], signal?: AbortSignal): Promise<void> {
    const slicer = new TimeSlicer(signal);
    const copies = new Set<FrozenFolder | undefined>();
    const isOutsideCopies = (entry: FrozenEntry): boolean => {
      let step: FrozenFolder | undefined = entry.parent;
      while (step && !copies.has(step)) step = step.self?.parent;
      return step === undefined;
    };

    // A folder has more entries than any within it.
    const groups: Group[] = [];
    for (const folders of sets.sort((left, right) => right[0].items - left[0].items)) {
      const group = this.groupOf(folders.flatMap(({ self }) => self ?? []).filter(isOutsideCopies));
      for (const copy of group?.members.slice(1) ?? []) copies.add(folderOf(copy));
      if (group) groups.push(group);
      if (slicer.shouldPause(group ? folders[0].items : 1)) await slicer.pause();
    }

    for (const group of [...this.groups]) {
      const rest = this.withOnly(group, isOutsideCopies);
      if (rest) groups.push(rest);
      if (slicer.shouldPause(group.members.length)) await slicer.pause();
    }
    this.groups = groups;
    this.isSorted = false;
  }

  /** Takes the paths of copies that now share their keeper's blocks, and so are no longer waste. */
  drop(paths: ReadonlySet<string>): void {
    const isLeft = (member: FrozenEntry): boolean => !paths.has(pathOf(member));
    this.groups = this.groups.flatMap((group) => this.withOnly(group, isLeft) ?? []);
    this.isSorted = false;
  }

  /** Takes out whatever has gone or changed since, in the first so many groups. */
  update(count = Number.POSITIVE_INFINITY): void {
    const isUnchanged = (member: FrozenEntry): boolean => this.refOf(member) !== undefined;
    this.sort();

    const current: Group[] = [];
    let checked = 0;
    for (let unchanged = 0; unchanged < count && checked < this.groups.length; checked++) {
      const group = this.withOnly(this.groups[checked], isUnchanged);
      if (group) current.push(group);
      if (group === this.groups[checked]) unchanged++;
      else this.isSorted = false;
    }
    if (!this.isSorted) this.groups = current.concat(this.groups.slice(checked));
  }

  /** Those that free most first. Call `update` before, if the tree may have changed. */
  *list(count = Number.POSITIVE_INFINITY, maxEntries?: number): Generator<DuplicateGroup> {
    this.sort();
    for (const { members, size, atLeast, atMost } of this.groups.slice(0, count)) {
      const entries = members.slice(0, maxEntries).flatMap((member) => this.entryOf(member) ?? []);
      yield { size, frees: { atLeast, atMost }, entries, count: members.length };
    }
  }

  private sort(): void {
    if (this.isSorted) return;
    this.isSorted = true;
    this.groups.sort(
      (left, right) =>
        right.atMost - left.atMost ||
        right.size - left.size ||
        numberOf(left.members[0]) - numberOf(right.members[0]),
    );
  }

  private groupOf(members: FrozenEntry[]): Group | undefined {
    const { storage } = this;
    if (members.every((member) => storage.idOf(member) === storage.idOf(members[0])))
      return undefined;

    // Keep the oldest, unless another has a hard link elsewhere, and would stay on the disk anyway.
    members.sort((left, right) => timeOf(left) - timeOf(right) || numberOf(left) - numberOf(right));
    const staying = members.findIndex((member) => storage.isLinkedElsewhere(member, members));
    if (staying > 0) members.unshift(...members.splice(staying, 1));

    const [keeper, ...copies] = members;
    const { atLeast, atMost } = storage.freedBy(copies, keeper);
    const size = folderOf(keeper)?.treeSize ?? keeper.parent.batch.sizes[keeper.at];
    return { members, size, atLeast, atMost };
  }

  private withOnly(group: Group, test: (member: FrozenEntry) => boolean): Group | undefined {
    return group.members.every(test) ? group : this.groupOf(group.members.filter(test));
  }

  private refOf(member: FrozenEntry): EntryRef | undefined {
    const folder = folderOf(member);
    return folder ? unchangedFolder(this.tree, folder) : unchangedFile(this.tree, member);
  }

  private entryOf(member: FrozenEntry): Duplicate | undefined {
    const ref = this.refOf(member);
    const storage = this.storage.idOf(member);
    return ref && Object.assign(toEntry(this.tree, ref, pathOf(member)), { storage });
  }
}
