/** Groups of equal files and folders, as the window and the command see them. */
import type { Entry } from './entry';
import type { Problem } from './errors';
import type { FreesRange } from './freeing';

/** How many entries of a group are listed, until more are asked for. */
export const FIRST_ENTRY_COUNT = 200;

export interface Duplicate extends Entry {
  /** Entries with the same number have their data in common, as hard links or reflinks do. */
  storage: number;
  /** A link, a program, a document or a kept folder needs it. It is ticked only by hand. */
  isInUse: boolean;
}

export interface DuplicateGroup {
  /** The apparent size of one of them. */
  size: number;
  /** What removing all but the first would free. */
  frees: FreesRange;
  /** The suggested keeper comes first. If these are fewer than `count`, the oldest and the newest are among them. */
  entries: Duplicate[];
  count: number;
}

/** What a search has found so far. */
export interface Duplicates {
  /** Those of `groupCount` that free most. */
  groups: DuplicateGroup[];
  groupCount: number;
  /** Of all groups. */
  frees: FreesRange;
  /** The first of `problemCount` files that could not be read, with absolute paths. */
  problems: Problem[];
  problemCount: number;
  /** How many protected folders, such as bundles, projects and programs, were not looked into. */
  protectedCount: number;
  canShareBlocks: boolean;
}

export interface DuplicatesProgress {
  /** `waiting` is for the scan to finish. */
  phase: 'waiting' | 'reading' | 'sharing' | 'done' | 'stopped';
  /** From 0 to 1. */
  fraction: number;
  /** Goes up when the groups have changed. */
  version: number;
}

/** An entry that may go only because another, its keeper, is equal to it. Paths are from the root. */
export interface Copy {
  path: string;
  keeper: string;
}

export interface SharingOutcome {
  /** How many files now share their keeper's blocks. */
  sharedCount: number;
  /** With absolute paths. The first thousand of `failureCount`. */
  failures: Problem[];
  failureCount: number;
}
