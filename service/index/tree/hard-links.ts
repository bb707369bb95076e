/**
 * Hard links count once within each folder's total, whatever order the scan found them in.
 *
 * From each name of a file, a walk goes up the tree. Where it meets the walk of another name, that
 * folder is the lowest to hold both, and the file's bytes are repeated in it. When listings change,
 * only the files in those listings are worked out again: their old repeats are taken back, and
 * their new ones are added.
 */

import { isCountedAt, type Listing, mayBeLinkedAt, type Position } from '../../../shared/batch';
import type { Batch } from '../../../shared/columns';
import type { Bytes } from '../../../shared/entry';
import { TimeSlicer } from '../../jobs/time-slicer';
import { FileFinder, FOLDERS_PER_STEP } from './file-finder';
import { grown, State } from './folder-table';
import { type FolderId, ROOT } from './ids';
import type { Tree } from './tree';

/** Whether a name was in the tree at the last update, is now, or both. */
const Presence = { Before: 1, Now: 2, Both: 3 } as const;

/** The listing that a name was found in. */
interface Owner {
  batch: Batch;
  folder: FolderId;
  presence: number;
}

interface Name extends Bytes {
  folder: FolderId;
  presence: number;
}

/** For each name: its owner, its position in the owner's batch, and the file's previous name. */
const FIELDS = 3;

/** The names of some files, grouped by file. There may be millions, so they are kept as numbers. */
class NamesByFile {
  /** The number of each file's last name. */
  readonly lastNames = new FileFinder();

  private readonly owners: Owner[] = [];
  /** Names are numbered from 1, so that 0 can end a file's list. */
  private fields = new Uint32Array(256 * FIELDS);
  private count = 0;

  /** An entry that is no hard link, or does not count, is passed over. */
  add(folder: FolderId, batch: Batch, at: Position, presence: number): void {
    if (!mayBeLinkedAt(batch, at) || !isCountedAt(batch, at)) return;

    const owner = this.owners.at(-1);
    if (owner?.folder !== folder || owner.presence !== presence)
      this.owners.push({ folder, batch, presence });

    const field = ++this.count * FIELDS;
    if (field === this.fields.length) this.fields = grown(this.fields, field * 2);
    this.fields[field] = this.owners.length - 1;
    this.fields[field + 1] = at;
    this.fields[field + 2] = this.lastNames.exchange(batch, at, this.count);
  }

  /** Visits each file that has more than one name. */
  forEachFile(visit: (names: Name[]) => void): void {
    const { fields } = this;
    this.lastNames.forEachValue((last) => {
      if (fields[last * FIELDS + 2] === 0) return;

      const names: Name[] = [];
      for (let name = last; name !== 0; name = fields[name * FIELDS + 2]) {
        const { folder, presence, batch } = this.owners[fields[name * FIELDS]];
        const at = fields[name * FIELDS + 1];
        names.push({ folder, presence, size: batch.sizes[at], allocated: batch.allocated[at] });
      }
      visit(names);
    });
  }
}

/** Adds all names, before and now, of the files that the changed listings have or had, step by step. */
function* collectNames(tree: Tree, names: NamesByFile): Generator<void> {
  const { linkChanges } = tree;

  function addAll(folder: FolderId, { batch, start, end }: Listing, presence: number): void {
    for (let at = start; at < end; at++) names.add(folder, batch, at, presence);
  }

  for (const [folder, before] of linkChanges) {
    addAll(folder, before, Presence.Before);
    addAll(folder, tree.listingOf(folder), Presence.Now);
  }

  yield* names.lastNames.search(
    tree,
    State.HasLinkCandidates,
    (folder, batch, at) => linkChanges.has(folder) || names.add(folder, batch, at, Presence.Both),
  );
}

function addRepeat(tree: Tree, folder: FolderId, { size, allocated }: Bytes, sign: number): void {
  const repeated = tree.repeated.get(folder) ?? { size: 0, allocated: 0 };
  repeated.size += sign * size;
  repeated.allocated += sign * allocated;

  if (repeated.size === 0 && repeated.allocated === 0) tree.repeated.delete(folder);
  else tree.repeated.set(folder, repeated);
  if (!tree.has(folder, State.Removed)) tree.markDirty(folder);
}

/** Brings `tree.repeated` up to date with the listings that have changed. */
export function updateRepeatedBytes(tree: Tree): void {
  if (tree.linkChanges.size === 0) return;

  const names = new NamesByFile();
  for (const _ of collectNames(tree, names));
  replaceRepeats(tree, names);
}

/** The same, in turns of the background queue. If the tree changes meanwhile, it does nothing. */
export async function updateRepeatedBytesInSlices(tree: Tree): Promise<void> {
  if (tree.linkChanges.size === 0) return;

  const { version } = tree;
  const slicer = new TimeSlicer();
  const names = new NamesByFile();
  for (const _ of collectNames(tree, names)) {
    if (slicer.shouldPause(FOLDERS_PER_STEP)) await slicer.pause();
    if (tree.version !== version) return;
  }
  replaceRepeats(tree, names);
}

function replaceRepeats(tree: Tree, changed: NamesByFile): void {
  const { parent, state, length } = tree.table;
  const lastWalk = new Uint32Array(length);
  let walk = 0;

  function applyRepeats(names: readonly Name[], presence: number, sign: number): void {
    walk++;
    for (const name of names) {
      for (let folder = name.folder; name.presence & presence; folder = parent[folder]) {
        if (lastWalk[folder] === walk) {
          addRepeat(tree, folder, name, sign);
          break;
        }
        lastWalk[folder] = walk;
        // What is not counted in its parent, such as an opened mount, has a total of its own.
        if (folder === ROOT || state[folder] & State.NotCounted) break;
      }
    }
  }

  changed.forEachFile((names) => {
    // Names that were read at different times may differ in size. The largest always counts, so
    // that what is taken back is exactly what was added.
    names.sort((left, right) => right.size - left.size || right.allocated - left.allocated);
    applyRepeats(names, Presence.Before, -1);
    applyRepeats(names, Presence.Now, 1);
  });
  tree.linkChanges.clear();
}
