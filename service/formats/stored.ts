import type { StoredInfo } from '../../shared/contract';
import type { Tree } from '../index/tree/tree';

/** A scan that has been read from a file. */
export interface StoredScan {
  tree: Tree;
  stored: StoredInfo;
}
