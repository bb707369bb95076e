import type { StoredInfo } from '../../shared/contract';
import type { Exclusions } from './scan/exclusions';
import type { Scan } from './scan/scan';
import type { Tree } from './tree/tree';

/** Where a tree comes from: a folder on disk, or a file in one of the formats. */
export interface Source {
  /** The folder or file that it was opened from. */
  location: string;
  tree: Tree;
  /** For a folder on disk. It has not been started. */
  scan?: Scan;
  /** For several folders as one tree: their absolute paths. */
  roots?: string[];
  /** For a file. */
  stored?: StoredInfo;
  /** Those that have been applied to the tree. */
  exclusions?: Exclusions;
}

/** The scan of a source whose files lie on this machine. Only such a one may be looked at, or changed, by its paths. */
export function localScanOf({ scan }: Source): Scan | undefined {
  return scan?.root.pathOnServer === undefined ? scan : undefined;
}
