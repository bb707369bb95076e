/** The groups that a search has found, and how they are shown as the disk goes on changing. */
import { modifiedAt, nameAlone } from '../../../shared/batch';
import type { Duplicate, DuplicateGroup } from '../../../shared/duplicates';
import type { FreesRange } from '../../../shared/freeing';
import { ancestorsOf, childPath } from '../../../shared/paths';
import { toEntry } from '../../index/tree/entries';
import type { Tree } from '../../index/tree/tree';
import { TimeSlicer } from '../../jobs/time-slicer';
import { countCopyMarks } from './copy-names';
import { mayHaveChanged, unchangedEntry } from './current';
import {
  belongsToProgram,
  type FrozenEntry,
  type FrozenFolder,
  folderOf,
  hasCompanionFolder,
  numberOf,
  pathOf,
} from './frozen-tree';
import type { Storage } from './storage';
import type { Symlinks } from './symlinks';

interface Group extends FreesRange {
  /** The suggested keeper comes first. */
  members: FrozenEntry[];
  /** With those too that must stay and are not listed. One may become the keeper when others go. */
  equal: FrozenEntry[];
  size: number;
}

type Folders = ReadonlySet<FrozenFolder | undefined>;

function timeOf({ parent, at }: FrozenEntry): number {
  return modifiedAt(parent.batch, at) || 0;
}

/** Those that are named as copies come last. Among the rest, the oldest comes first. */
function originalsFirst(members: readonly FrozenEntry[]): FrozenEntry[] {
  const marks = countCopyMarks(members.map(pathOf));
  return members
    .map((member, index) => ({ member, marks: marks[index] }))
    .sort(
      (left, right) =>
        left.marks - right.marks ||
        timeOf(left.member) - timeOf(right.member) ||
        numberOf(left.member) - numberOf(right.member),
    )
    .map(({ member }) => member);
}

/** The first so many, and the oldest and the newest of all, since the user may choose to keep those. */
function firstAndExtremes(members: FrozenEntry[], count: number): FrozenEntry[] {
  if (members.length <= count) return members;

  const oldest = members.reduce((best, one) => (timeOf(one) < timeOf(best) ? one : best));
  const newest = members.reduce((best, one) => (timeOf(one) > timeOf(best) ? one : best));
  return members.filter((member, index) => index < count || member === oldest || member === newest);
}

function liesIn(folders: Folders, entry: FrozenEntry): boolean {
  let step: FrozenFolder | undefined = folders.size > 0 ? entry.parent : undefined;
  while (step && !folders.has(step)) step = step.self?.parent;
  return step !== undefined;
}

export class Groups {
  private groups: Group[] = [];
  /** The groups of files and the sets of folders as they were found, once there are such sets. */
  private unfolded: { files: Group[]; folders: FrozenFolder[][] } | undefined;
  /** The paths of copies that are waste no longer. */
  private readonly dropped = new Set<string>();
  private isSorted = true;
  private keptFolders: Folders = new Set();

  constructor(
    private readonly tree: Tree,
    private readonly storage: Storage,
    private readonly symlinks: Symlinks,
    /** Also list the copies that something needs where they are. They are marked as in use. */
    private readonly listsNeeded: boolean,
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

  /** Call it once, after all files have been added. */
  async addFolders(sets: FrozenFolder[][], signal?: AbortSignal): Promise<void> {
    // A folder has more entries than any within it, so the topmost come first.
    const folders = sets.sort((left, right) => right[0].items - left[0].items);
    this.unfolded = { files: this.groups, folders };
    await this.fold(() => true, signal);
  }

  /** Takes the paths of copies that now share their keeper's blocks. */
  async drop(paths: Iterable<string>): Promise<void> {
    for (const path of paths) this.dropped.add(path);
    await this.update();
  }

  /** Takes out whatever has gone or changed since. Only the first so many groups are checked in full. */
  async update(count = Number.POSITIVE_INFINITY): Promise<void> {
    const isUnchanged = (member: FrozenEntry): boolean =>
      unchangedEntry(this.tree, member) !== undefined && !this.isDropped(member);
    const isStillThere = (member: FrozenEntry): boolean =>
      !mayHaveChanged(this.tree, member) || isUnchanged(member);
    this.sort();

    const current: Group[] = [];
    let unchanged = 0;
    for (const before of this.groups) {
      const group = this.withOnly(before, unchanged < count ? isUnchanged : isStillThere);
      if (group) current.push(group);
      if (group === before) unchanged++;
    }
    if (unchanged === this.groups.length) return;

    // What a group of folders has hidden may be a group of its own, now that one of them has gone.
    if (this.unfolded) return this.fold(isUnchanged);
    this.groups = current;
    this.isSorted = false;
  }

  /** Those that free most first. Call `update` before, if the tree may have changed. */
  *list(count = Infinity, { start = 0, entryCount = Infinity } = {}): Generator<DuplicateGroup> {
    this.sort();
    for (const { members, size, atLeast, atMost } of this.groups.slice(start, start + count)) {
      const entries = firstAndExtremes(members, entryCount).flatMap(
        (member) => this.entryOf(member, members[0]) ?? [],
      );
      yield { size, frees: { atLeast, atMost }, entries, count: members.length };
    }
  }

  /**
   * Makes groups of the equal folders, and takes what lies in them out of all other groups. So only
   * the topmost show, and no byte counts twice. An entry of a kept folder stays only as the keeper of
   * copies elsewhere.
   */
  private async fold(
    isCurrent: (member: FrozenEntry) => boolean,
    signal?: AbortSignal,
  ): Promise<void> {
    const { files = [], folders = [] } = this.unfolded ?? {};
    const slicer = new TimeSlicer(signal);
    const groups: Group[] = [];
    const copies = new Set<FrozenFolder | undefined>();
    const kept = new Set<FrozenFolder | undefined>();

    const topmost = (members: readonly FrozenEntry[]): FrozenEntry[] => {
      const left = members.filter((member) => !liesIn(copies, member) && isCurrent(member));
      const inKept = left.find((member) => liesIn(kept, member));
      return left.filter((member) => member === inKept || !liesIn(kept, member));
    };

    for (const set of folders) {
      const group = this.groupOf(topmost(set.flatMap(({ self }) => self ?? [])), kept);
      for (const [index, member] of group?.members.entries() ?? [])
        (index === 0 ? kept : copies).add(folderOf(member));
      if (group) groups.push(group);
      if (slicer.shouldPause(group ? set[0].items : set.length)) await slicer.pause();
    }

    for (const found of files) {
      const members = topmost(found.equal);
      const isAsFound =
        members.length === found.equal.length && !members.some((one) => liesIn(kept, one));
      const group = isAsFound ? found : this.groupOf(members, kept);
      if (group) groups.push(group);
      if (slicer.shouldPause(found.equal.length * 10)) await slicer.pause();
    }
    [this.groups, this.keptFolders, this.isSorted] = [groups, kept, false];
  }

  private isDropped(member: FrozenEntry): boolean {
    const path = this.dropped.size > 0 ? pathOf(member) : '';
    return [path, ...ancestorsOf(path)].some((one) => this.dropped.has(one));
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

  private groupOf(equal: FrozenEntry[], keptFolders = this.keptFolders): Group | undefined {
    const { storage } = this;
    const isOneFile = (members: FrozenEntry[]): boolean =>
      members.every((member) => storage.idOf(member) === storage.idOf(members[0]));
    if (isOneFile(equal)) return undefined;

    const ordered = originalsFirst(equal);
    const keeper = this.keeperAmong(ordered, keptFolders);
    const copies = ordered.filter(
      (member) => member !== keeper && !this.mustStayBeside(keeper, member, keptFolders),
    );
    const members = [keeper, ...copies];
    if (isOneFile(members)) return undefined;

    const { atLeast, atMost } = storage.freedBy(copies, keeper);
    const size = folderOf(keeper)?.treeSize ?? keeper.parent.batch.sizes[keeper.at];
    return {
      members,
      equal: members.length === equal.length ? members : equal,
      size,
      atLeast,
      atMost,
    };
  }

  /** The first, unless another is in use, or has a hard link elsewhere and would stay anyway. */
  private keeperAmong(members: FrozenEntry[], keptFolders: Folders): FrozenEntry {
    return (
      members.find((member) => this.isNeededAtItsPath(member)) ??
      members.find((member) => this.isInUse(member, keptFolders)) ??
      members.find((member) => this.symlinks.linkedFolderAround(member)) ??
      members.find((member) => this.storage.isLinkedElsewhere(member, members)) ??
      members[0]
    );
  }

  /** Whether something needs this very entry, so that it is not listed as the keeper's copy. */
  private mustStayBeside(keeper: FrozenEntry, member: FrozenEntry, keptFolders: Folders): boolean {
    if (liesIn(keptFolders, member)) return true;
    if (this.listsNeeded) return false;
    if (this.isNeededAtItsPath(member)) return true;

    // A link to a folder still leads to the data if the keeper lies in that same folder.
    const linkedFolder = this.symlinks.linkedFolderAround(member);
    return linkedFolder !== undefined && !liesIn(new Set([linkedFolder]), keeper);
  }

  private isNeededAtItsPath(member: FrozenEntry): boolean {
    return this.symlinks.isReached(member) || hasCompanionFolder(member);
  }

  private isInUse(member: FrozenEntry, keptFolders = this.keptFolders): boolean {
    return (
      liesIn(keptFolders, member) ||
      belongsToProgram(this.tree, member) ||
      this.isNeededAtItsPath(member)
    );
  }

  private withOnly(group: Group, test: (member: FrozenEntry) => boolean): Group | undefined {
    return group.members.every(test) ? group : this.groupOf(group.equal.filter(test));
  }

  private entryOf(member: FrozenEntry, keeper: FrozenEntry): Duplicate | undefined {
    const ref = unchangedEntry(this.tree, member);
    if (!ref) return undefined;

    const name = nameAlone(ref.batch, ref.at);
    const entry = toEntry(this.tree, ref, childPath(member.parent.path, name), name) as Duplicate;
    entry.storage = this.storage.idOf(member);
    entry.isInUse =
      this.isInUse(member) ||
      ((member === keeper || this.listsNeeded) &&
        this.symlinks.linkedFolderAround(member) !== undefined);
    return entry;
  }
}
