/** Prunes the tree to what a treemap of some size can show. The window lays it out. */

import { isCountedAt, nameAt } from '../../shared/batch';
import type { Measure } from '../../shared/entry';
import type { Kind } from '../../shared/kinds';
import { childPath } from '../../shared/paths';
import type { Tile } from '../../shared/query-results';
import { SubtreeFlags } from '../index/tree/folder-table';
import { type FolderId, NO_FOLDER, type Slot } from '../index/tree/ids';
import { totalOf } from '../index/tree/totals';
import type { EntryFilter } from '../index/tree/traverse';
import type { Tree } from '../index/tree/tree';
import { kindAt } from './extension';

/** In square pixels. A folder needs more room before its contents are worth drawing. */
const MIN_TILE = 90;
const MIN_OPEN_FOLDER = 900;
/** On a large screen tiles get larger, not more. */
const MAX_AREA = 500_000;
const MAX_LEVELS = 10;
/** How deep to look for the largest file of a folder that is drawn as one tile, to colour it. */
const MAX_LEVELS_FOR_KIND = 12;

export interface TreemapOptions {
  measure: Measure;
  /** In square pixels. */
  area: number;
  /** The tiles of entries that do not pass are dimmed. */
  highlight?: EntryFilter;
}

export function treemapOf(
  tree: Tree,
  root: FolderId,
  { measure, area, highlight }: TreemapOptions,
): Tile {
  const bytesPerPixel = totalOf(tree, root, measure) / Math.min(Math.max(area, 1), MAX_AREA);

  /** Splits a folder's entries into those of at least `minBytes`, and the rest. */
  function split(folder: FolderId, minBytes: number) {
    const { batch, start, end } = tree.listingOf(folder);
    const own = measure === 'size' ? batch.sizes : batch.allocated;
    const subfolders = tree.subfoldersOf(folder);
    const large: { slot: Slot; bytes: number }[] = [];
    const rest = { count: 0, bytes: 0, largestSlot: -1 };
    let largest = 0;

    for (let slot = 0; slot < end - start; slot++) {
      const isFolder = slot < subfolders.length;
      const bytes = isFolder ? totalOf(tree, subfolders[slot], measure) : own[start + slot];
      if (bytes === 0 || !isCountedAt(batch, start + slot)) continue;

      if (bytes >= minBytes) {
        large.push({ slot, bytes });
        continue;
      }
      rest.count++;
      rest.bytes += bytes;
      if (bytes <= largest) continue;
      largest = bytes;
      rest.largestSlot = slot;
    }
    return { large, rest };
  }

  function largestFileKind(parent: FolderId, slot: Slot, levels = MAX_LEVELS_FOR_KIND): Kind {
    if (slot < 0 || levels === 0) return 'other';

    const { batch, at, folder } = tree.entryAt(parent, slot);
    if (folder === NO_FOLDER) return kindAt(batch, at);
    return largestFileKind(folder, split(folder, Infinity).rest.largestSlot, levels - 1);
  }

  function hasHighlightBesides(
    folder: FolderId,
    large: { slot: Slot }[],
    passes: EntryFilter,
  ): boolean {
    const skipped = new Set(large.map(({ slot }) => slot));
    for (let slot = 0; slot < tree.table.count[folder]; slot++) {
      if (!skipped.has(slot) && passes(tree.entryAt(folder, slot))) return true;
    }
    return false;
  }

  /** `zoom` is below 1 where hard links make the entries add up to more than their folder. */
  function tilesIn(folder: FolderId, level: number, zoom: number): Tile[] {
    const whole = split(folder, Infinity).rest.bytes;
    const scale = zoom * Math.min(totalOf(tree, folder, measure) / whole, 1);
    const { large, rest } = split(folder, (bytesPerPixel * MIN_TILE) / scale);

    const tiles = large.map(({ slot, bytes }): Tile => {
      const ref = tree.entryAt(folder, slot);
      const { batch, at, folder: subfolder } = ref;
      const isDimmed = highlight && !highlight(ref);
      const name = nameAt(batch, at);
      if (subfolder === NO_FOLDER) return { name, bytes, isDimmed, kind: kindAt(batch, at) };

      const isOpen = level < MAX_LEVELS && bytes * scale >= bytesPerPixel * MIN_OPEN_FOLDER;
      const inner = isOpen ? tilesIn(subfolder, level + 1, scale) : [];
      // A folder of empty files takes only its own blocks, and is drawn as one tile.
      const children = inner.length > 0 ? inner : undefined;
      const kind = children?.[0]?.kind ?? largestFileKind(folder, slot);
      const isLowerBound =
        (tree.table.subtreeFlags[subfolder] & (SubtreeFlags.Unread | SubtreeFlags.Unreadable)) !==
        0;
      return { name, bytes, isFolder: true, isDimmed, isLowerBound, kind, children };
    });

    tiles.sort((left, right) => right.bytes - left.bytes);
    const { count, bytes, largestSlot } = rest;
    const isDimmed = highlight && !hasHighlightBesides(folder, large, highlight);
    if (count > 0)
      tiles.push({ name: '', bytes, count, isDimmed, kind: largestFileKind(folder, largestSlot) });
    return tiles;
  }

  const bytes = totalOf(tree, root, measure);
  return { name: '', bytes, isFolder: true, kind: 'other', children: tilesIn(root, 1, 1) };
}

/** The paths of a treemap's named tiles, each folder before its contents. */
export function* pathsIn(tile: Tile, path: string): Generator<string> {
  yield path;
  for (const child of tile.children ?? []) {
    if (child.name) yield* pathsIn(child, childPath(path, child.name));
  }
}
