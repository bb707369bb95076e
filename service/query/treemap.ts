/** Prunes the tree to what a treemap of some size can show. The window lays it out. */

import { isCountedAt, modifiedAt, nameAt, type Position } from '../../shared/batch';
import type { Batch } from '../../shared/columns';
import type { Measure } from '../../shared/entry';
import { knownTime } from '../../shared/format';
import { childPath } from '../../shared/paths';
import { MAX_TREEMAP_AREA, type Tile } from '../../shared/query-results';
import type { Unaccounted } from '../../shared/space';
import { State, SubtreeFlags } from '../index/tree/folder-table';
import { type EntryRef, type FolderId, NO_FOLDER } from '../index/tree/ids';
import { hasLastChange } from '../index/tree/last-change';
import { bytesOf, totalOf } from '../index/tree/totals';
import { type EntryFilter, ListingCursor } from '../index/tree/traverse';
import type { Tree } from '../index/tree/tree';
import { inSlices, OBJECT_WORK, type Steps } from '../jobs/steps';
import { kindAt } from './extension';

/** In square pixels. A folder needs more room before its contents are worth drawing. */
const MIN_TILE = 90;
const MIN_OPEN_FOLDER = 900;
const MAX_LEVELS = 10;
/**
 * How deep to look for the largest file of a folder that is drawn as one tile, to colour it. A level
 * at which one entry dominates does not count, so a chain is followed to its end.
 */
const MAX_LEVELS_FOR_KIND = 12;
const DOMINANT_SHARE = 0.9;
const ENTRIES_PER_STEP = 2048;

export interface TreemapOptions {
  measure: Measure;
  /** In square pixels. */
  area: number;
  /** The tiles of entries that do not pass are dimmed. */
  highlight?: EntryFilter;
  /** It gets a tile beside the root's entries. Apparent sizes are no parts of the used space, so not with those. */
  unaccounted?: Unaccounted;
  signal?: AbortSignal;
}

export async function treemapOf(
  tree: Tree,
  root: FolderId,
  { measure, area, highlight, unaccounted, signal }: TreemapOptions,
): Promise<Tile> {
  const unseen = measure === 'allocated' ? unaccounted : undefined;
  const total = totalOf(tree, root, measure) + (unseen?.bytes ?? 0);
  const pixels = Math.min(Math.max(area, 1), MAX_TREEMAP_AREA);
  const bytesPerPixel = total / pixels;
  const leftOut: string[] = [];

  /** NaN without a date. Infinity for a folder that is not yet measured, since it may hold any. */
  function timeAt(batch: Batch, at: Position, folder: FolderId): number {
    if (folder === NO_FOLDER) return modifiedAt(batch, at);
    return hasLastChange(tree, folder) ? tree.table.lastChange[folder] : Infinity;
  }

  /**
   * Splits a folder's entries into those of at least `minBytes`, and the rest. With `isDated`, it
   * also finds the newest time among the rest.
   */
  function* split(parent: FolderId, minBytes: number, isDated = false) {
    const { batch, start, end } = tree.listingOf(parent);
    const own = measure === 'size' ? batch.sizes : batch.allocated;
    // A copy, since the folder may be read again during a pause.
    const subfolders = tree.subfoldersOf(parent).slice();
    const large: { ref: EntryRef; bytes: number }[] = [];
    const rest = { count: 0, bytes: 0, largest: undefined as EntryRef | undefined };
    let largestBytes = 0;
    let newest = -Infinity;

    for (let at = start; at < end; at++) {
      if ((at - start) % ENTRIES_PER_STEP === 0) yield Math.min(end - at, ENTRIES_PER_STEP);
      const folder = at - start < subfolders.length ? subfolders[at - start] : NO_FOLDER;
      const bytes = folder === NO_FOLDER ? own[at] : totalOf(tree, folder, measure);
      if (bytes === 0 || !isCountedAt(batch, at)) continue;

      if (bytes >= minBytes) {
        large.push({ ref: { parent, batch, at, folder }, bytes });
        continue;
      }
      rest.count++;
      rest.bytes += bytes;
      const time = isDated ? timeAt(batch, at, folder) : Number.NaN;
      if (time > newest) newest = time;
      if (bytes <= largestBytes) continue;
      largestBytes = bytes;
      rest.largest = { parent, batch, at, folder };
    }
    return { large, rest, newest };
  }

  /** How to draw a tile of `bytes` that stands for several entries, given the largest of them. */
  function* lookOf(
    largest: EntryRef | undefined,
    bytes: number,
  ): Steps<Pick<Tile, 'kind' | 'isOneFile'>> {
    let ref = largest;
    let isDominant = ref !== undefined && bytesOf(tree, ref, measure) >= bytes * DOMINANT_SHARE;

    for (let level = 0; ref && level < MAX_LEVELS_FOR_KIND; ) {
      if (ref.folder === NO_FOLDER)
        return { kind: kindAt(ref.batch, ref.at), isOneFile: isDominant || undefined };

      const { rest } = yield* split(ref.folder, Infinity);
      ref = rest.largest;
      if (ref && bytesOf(tree, ref, measure) >= rest.bytes * DOMINANT_SHARE) continue;
      isDominant = false;
      level++;
    }
    return { kind: 'other' };
  }

  function* noteLeftOut(folder: FolderId): Steps<void> {
    if ((tree.table.subtreeFlags[folder] & SubtreeFlags.LeftOut) === 0) return;

    const subfolders = tree.subfoldersOf(folder);
    for (const subfolder of subfolders) {
      if (tree.has(subfolder, State.NotCounted)) leftOut.push(tree.pathOf(subfolder));
    }
    yield subfolders.length;
  }

  function* isDimmedBesides(folder: FolderId, large: { ref: EntryRef }[]) {
    if (!highlight) return undefined;

    const skipped = new Set(large.map(({ ref }) => ref.at));
    const cursor = new ListingCursor(tree, folder);
    for (let ref = cursor.next(); ref; ref = cursor.next()) {
      if (!skipped.has(ref.at) && highlight(ref)) return false;
      yield 1;
    }
    return true;
  }

  function* tileOf(ref: EntryRef, bytes: number, level: number, scale: number): Steps<Tile> {
    const { batch, at, folder } = ref;
    const isDimmed = highlight && !highlight(ref);
    const name = nameAt(batch, at);
    const lastChange = knownTime(timeAt(batch, at, folder)) ?? undefined;
    yield OBJECT_WORK;
    if (folder === NO_FOLDER) return { name, bytes, isDimmed, lastChange, kind: kindAt(batch, at) };

    const isOpen = level < MAX_LEVELS && bytes * scale >= bytesPerPixel * MIN_OPEN_FOLDER;
    const inner = isOpen ? yield* tilesIn(folder, level + 1, scale) : [];
    // A folder of empty files takes only its own blocks, and is drawn as one tile.
    const children = inner.length > 0 ? inner : undefined;
    const look = children ? { kind: children[0].kind } : yield* lookOf(ref, bytes);
    const isLowerBound =
      (tree.table.subtreeFlags[folder] & (SubtreeFlags.Unread | SubtreeFlags.Unreadable)) !== 0;
    return { name, bytes, isFolder: true, isDimmed, lastChange, isLowerBound, ...look, children };
  }

  /** `zoom` is below 1 where hard links make the entries add up to more than their folder. */
  function* tilesIn(folder: FolderId, level: number, zoom: number): Steps<Tile[]> {
    yield* noteLeftOut(folder);
    const whole = (yield* split(folder, Infinity)).rest.bytes;
    const scale = zoom * Math.min(totalOf(tree, folder, measure) / whole, 1);
    // A scan may add much during a pause, and that must not give more tiles than there is room for.
    const minBytes = Math.max(bytesPerPixel / scale, whole / pixels) * MIN_TILE;
    const { large, rest, newest } = yield* split(folder, minBytes, true);

    const tiles: Tile[] = [];
    for (const { ref, bytes } of large) tiles.push(yield* tileOf(ref, bytes, level, scale));
    tiles.sort((left, right) => right.bytes - left.bytes);

    const { count, bytes, largest } = rest;
    if (count === 0) return tiles;
    const isDimmed = yield* isDimmedBesides(folder, large);
    const lastChange = knownTime(newest) ?? undefined;
    const look = yield* lookOf(largest, bytes);
    return [...tiles, { name: '', bytes, count, isDimmed, lastChange, ...look }];
  }

  const children = await inSlices(tilesIn(root, 1, 1), signal);
  if (unseen) {
    const { bytes } = unseen;
    const isDimmed = highlight && true;
    const place = children.filter((tile) => tile.name !== '' && tile.bytes > bytes).length;
    children.splice(place, 0, { name: '', bytes, kind: 'other', isDimmed, unaccounted: unseen });
  }
  return { name: '', bytes: total, isFolder: true, kind: 'other', children, leftOut };
}

/** The paths of a treemap's named tiles, each folder before its contents. */
export function* pathsIn(tile: Tile, path: string): Generator<string> {
  yield path;
  for (const child of tile.children ?? []) {
    if (child.name) yield* pathsIn(child, childPath(path, child.name));
  }
}
