/**
 * A file that is linked, unlinked or written under one name changes under all its names, but only
 * the folder of that one name gets an event. This finds the folders of the others.
 */

import { hasSameInode } from '../../../native/engine/identity';
import { type Listing, mayBeLinkedAt, numberAt, type Position } from '../../../shared/batch';
import type { Batch } from '../../../shared/columns';
import { TimeSlicer } from '../../jobs/time-slicer';
import { FileFinder, FOLDERS_PER_STEP } from '../tree/file-finder';
import { State } from '../tree/folder-table';
import type { FolderId } from '../tree/ids';
import { ABSENT, pairUp } from '../tree/pairing';
import type { Tree } from '../tree/tree';

const SHARED_FIELDS = ['sizes', 'allocated', 'links', 'modes', 'times'] as const;

/** In place of a fingerprint: the file's names disagree, or one of them has gone. */
const CONFLICTING = 1;

/** A hash of what all names of a file have in common. It is never 0 or CONFLICTING. */
function fingerprintOf(batch: Batch, at: Position): number {
  let hash = 0;
  for (const name of SHARED_FIELDS) {
    const value = numberAt(batch, name, at);
    hash = Math.imul(hash ^ value ^ Math.imul(value / 2 ** 32, 0x85ebca6b), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return (hash | 2) >>> 0;
}

function note(files: FileFinder, batch: Batch, at: Position, fingerprint: number): void {
  const known = files.get(batch, at);
  const value = known === 0 || known === fingerprint ? fingerprint : CONFLICTING;
  if (value !== known) files.exchange(batch, at, value);
}

export class LinkedFiles {
  /** The fingerprint of each file that has been noted since the last search. */
  private files = new FileFinder();

  constructor(private readonly tree: Tree) {}

  get hasNotes(): boolean {
    return !this.files.isEmpty;
  }

  /** Notes the hard links that have come, gone or changed between two listings of a folder. */
  compare(before: Listing, after: Listing): void {
    const [old, now] = [before.batch, after.batch];
    pairUp(before, after, (oldAt, at) => {
      const wasLinked = oldAt !== ABSENT && mayBeLinkedAt(old, oldAt);
      // Where link counts are unknown (Windows), every file is a hard-link candidate already.
      const isLinked = at !== ABSENT && mayBeLinkedAt(now, at) && now.links[at] > 1;
      if (!wasLinked && !isLinked) return;

      const isSameFile =
        oldAt !== ABSENT &&
        at !== ABSENT &&
        hasSameInode({ batch: old, at: oldAt }, { batch: now, at });
      if (isSameFile && fingerprintOf(old, oldAt) === fingerprintOf(now, at)) return;

      if (wasLinked && !isSameFile) note(this.files, old, oldAt, CONFLICTING);
      if (isLinked || isSameFile) note(this.files, now, at, fingerprintOf(now, at));
    });
  }

  /**
   * The folders that hold a name of a noted file whose names disagree. It drops the notes. What is
   * noted while it searches is left for the next search.
   */
  async takeOutdatedFolders(): Promise<FolderId[]> {
    const { tree, files } = this;
    const slicer = new TimeSlicer();
    this.files = new FileFinder();

    // Every folder is searched, since a name may have been read while it was its file's only one.
    const found: number[] = [];
    const batches: Batch[] = [];
    const visit = (folder: FolderId, batch: Batch, at: Position): void => {
      note(files, batch, at, fingerprintOf(batch, at));
      found.push(folder, at);
      batches.push(batch);
    };
    for (const _ of files.search(tree, State.Listed, visit)) {
      if (slicer.shouldPause(FOLDERS_PER_STEP)) await slicer.pause();
    }

    const folders = new Set<FolderId>();
    for (const [index, batch] of batches.entries()) {
      const [folder, at] = [found[index * 2], found[index * 2 + 1]];
      if (files.get(batch, at) === CONFLICTING) folders.add(folder);
      if (slicer.shouldPause(0)) await slicer.pause();
    }
    return [...folders];
  }
}
