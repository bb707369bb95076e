/** How two folders of one source differ. They are called A and B. */
import type { Entry } from './entry';

/** The most that one request lists of each group. */
export const MAX_DIFFERENCES_LISTED = 5000;

/** `unknown` has what is in both, but was not read in one of them. */
export const DIFFERENCE_GROUPS = ['onlyInA', 'onlyInB', 'differs', 'unknown'] as const;
export type DifferenceGroup = (typeof DIFFERENCE_GROUPS)[number];

/** What two entries of the same name differ in. No file's contents are read. */
export type DiffersIn = 'type' | 'length' | 'target' | 'time';

export interface Difference {
  /** From the two folders. */
  path: string;
  a?: Entry;
  b?: Entry;
  differsIn?: DiffersIn;
}

export interface DifferenceList {
  /** The largest first. A folder that only one side has is one item. */
  items: Difference[];
  /** How many there are, with those that the count has cut off. */
  total: number;
}

export interface FolderComparison {
  groups: Record<DifferenceGroup, DifferenceList>;
  /** How many files and links are the same in both. */
  alike: number;
}
