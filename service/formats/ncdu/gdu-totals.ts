/**
 * Newer versions of gdu state each folder's totals, where ncdu states only its own size. With
 * `--depth` or `--summarize`, those totals are all that the export has of a folder's contents.
 */

import { ByteRange } from '../../../native/engine/byte-range';
import { Type } from '../../../shared/batch';
import type { ParsedEntry } from '../tree-assembler';
import type { NcduEntry } from './entry';

/** The apparent size that gdu gives a folder with nothing in it, at most. */
const EMPTY_FOLDER_BYTES = 4096;
const UNLISTED_NAME = new ByteRange(Buffer.from('(not listed in the export)'));

/** The sums over a folder's entries, as the export states them. */
export class ListedTotals {
  private size = 0;
  private allocated = 0;
  private items = 0;

  add(entry: NcduEntry): void {
    this.size += entry.size ?? 0;
    this.allocated += entry.allocated ?? 0;
    this.items += entry.items ?? 1;
  }

  /**
   * Reduces a folder's stated totals to its own size. If the export leaves out some of its
   * contents, this returns one entry that has their bytes.
   */
  takeUnlisted(folder: NcduEntry): ParsedEntry | undefined {
    const size = Math.max((folder.size ?? 0) - this.size, 0);
    const allocated = Math.max((folder.allocated ?? 0) - this.allocated, 0);
    // gdu counts the folder itself as an item. `--output-attrs` may leave the count out.
    const isCutOff = this.items === 0 && ((folder.items ?? 0) > 1 || size > EMPTY_FOLDER_BYTES);

    folder.size = 0;
    folder.allocated = isCutOff ? 0 : allocated;
    if (!isCutOff) return undefined;
    return { name: UNLISTED_NAME, type: Type.Other, size, allocated, links: 1 };
  }
}
