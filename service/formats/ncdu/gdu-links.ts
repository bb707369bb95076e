/**
 * Before version 5.30, gdu marks every hard link to a file but the first that it met, so the file
 * would count twice.
 *
 * That first link is found again as an unmarked file of the same size and time. Among several, one
 * of the same name is preferred. The root's total is right whichever is taken.
 */
import {
  inodeAt,
  mayBeLinkedAt,
  modifiedAt,
  nameAt,
  type Position,
  Type,
} from '../../../shared/batch';
import type { Batch } from '../../../shared/columns';
import { claimMemory } from '../memory';

/** About what the search keeps for each marked link. */
const BYTES_PER_LINK = 256;

/** Takes gdu's `progver`, such as "v5.29.0". False for a build that has no version number. */
export function leavesFirstLinksUnmarked(version: string): boolean {
  const [, major, minor] = (/^v?(\d+)\.(\d+)/.exec(version) ?? []).map(Number);
  return major < 5 || (major === 5 && minor < 30);
}

function sizeAndTimeKey(batch: Batch, at: Position): string {
  return `${batch.sizes[at]} ${batch.allocated[at]} ${modifiedAt(batch, at)}`;
}

function markAsLink(batch: Batch, at: Position, inode: bigint): void {
  // Widen the inode columns first: they have the narrowest type that held their values so far.
  if (!(batch.inodesHigh instanceof Uint32Array && batch.inodesLow instanceof Uint32Array)) {
    batch.inodesLow = Uint32Array.from(batch.inodesLow);
    batch.inodesHigh = Uint32Array.from(batch.inodesHigh);
  }
  batch.inodesLow[at] = Number(inode & 0xffff_ffffn);
  batch.inodesHigh[at] = Number(inode >> 32n);
  batch.links[at] = 0;
}

export function markFirstLinks(batches: readonly Batch[]): void {
  function eachFile(isLinked: boolean, visit: (batch: Batch, at: Position) => void): void {
    for (const batch of batches) {
      for (let at = 0; at < batch.types.length; at++) {
        if (batch.types[at] !== Type.Directory && mayBeLinkedAt(batch, at) === isLinked)
          visit(batch, at);
      }
    }
  }

  const found = new Set<bigint>();
  const sizeTimeAndNameKey = (batch: Batch, at: Position): string =>
    `${sizeAndTimeKey(batch, at)} ${nameAt(batch, at)}`;

  for (const keyOf of [sizeTimeAndNameKey, sizeAndTimeKey]) {
    const wanted = new Map<string, bigint[]>();
    eachFile(true, (batch, at) => {
      claimMemory(BYTES_PER_LINK);
      const inodes = wanted.get(keyOf(batch, at)) ?? [];
      if (inodes.push(inodeAt(batch, at)) === 1) wanted.set(keyOf(batch, at), inodes);
    });
    if (wanted.size === 0) return;

    eachFile(false, (batch, at) => {
      const inodes = wanted.get(keyOf(batch, at)) ?? [];
      let inode = inodes.pop();
      while (inode !== undefined && found.has(inode)) inode = inodes.pop();
      if (inode === undefined) return;

      found.add(inode);
      markAsLink(batch, at, inode);
    });
  }
}
