/** How the index points at folders and entries. */
import type { EntryAt } from '../../../shared/batch';
import type { Branded } from '../../../shared/brand';

/** A folder's row in the folder table. A removed folder's id is used again: see `Tree.reclaim`. */
export type FolderId = Branded<'folder'>;

/** An entry's index in its folder's listing. */
export type Slot = Branded<'slot'>;

/** Not a real folder: it holds the root's entry, so that every entry has a parent. */
export const TOP: FolderId = 0;
export const ROOT: FolderId = 1;
export const NO_FOLDER: FolderId = -1;

/** Points at one entry. It stays readable when the tree changes, as of when it was made. */
export interface EntryRef extends EntryAt {
  parent: FolderId;
  /** The entry's own id, or NO_FOLDER if it is not a folder. */
  folder: FolderId;
}
