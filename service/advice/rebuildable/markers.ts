/** Looks in a folder of the index for the entries that a rule goes by. */
import { forFs, fs } from '../../../native/engine/fs';
import { nameAlone, Type } from '../../../shared/batch';
import { absolutePath } from '../../../shared/paths';
import type { FolderId } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';

/**
 * A regular file's name, or a folder's name with a slash after it. Folders may come before it, as
 * in `debug/deps/`. Each name may have one `*`, and `../` leads to the folder above.
 */
export type Marker = string;

function filesOnDisk(tree: Tree, folder: FolderId): string[] {
  try {
    const path = forFs(absolutePath(tree.rootPath, tree.pathOf(folder)));
    const entries = fs.readdirSync(path, { withFileTypes: true });
    return entries.filter((entry) => entry.isFile()).map((entry) => entry.name);
  } catch {
    return [];
  }
}

/** The pattern's first `*` stands for any text. */
export function fits(pattern: string, name: string): boolean {
  const star = pattern.indexOf('*');
  if (star < 0) return name === pattern;

  const isLongEnough = name.length >= pattern.length - 1;
  return (
    isLongEnough &&
    name.startsWith(pattern.slice(0, star)) &&
    name.endsWith(pattern.slice(star + 1))
  );
}

function hasFile(tree: Tree, folder: FolderId, pattern: string): boolean {
  const { batch, start, end } = tree.listingOf(folder);
  for (let at = start + tree.table.subfolderCount[folder]; at < end; at++) {
    if (batch.types[at] === Type.File && fits(pattern, nameAlone(batch, at))) return true;
  }
  return false;
}

function hasMarker(tree: Tree, folder: FolderId, marker: Marker): boolean {
  const slash = marker.indexOf('/');
  if (slash < 0) return hasFile(tree, folder, marker);

  const [pattern, rest] = [marker.slice(0, slash), marker.slice(slash + 1)];
  if (pattern === '..') return hasMarker(tree, tree.table.parent[folder], rest);

  const { batch, start } = tree.listingOf(folder);
  return tree
    .subfoldersOf(folder)
    .some(
      (subfolder, slot) =>
        fits(pattern, nameAlone(batch, start + slot)) &&
        (rest === '' || hasMarker(tree, subfolder, rest)),
    );
}

/** The first of the markers that the folder has. */
export function findMarker(
  tree: Tree,
  folder: FolderId,
  markers: readonly Marker[] = [],
): Marker | undefined {
  if (markers.length === 0) return undefined;

  // A scan for folders' totals has one sum in place of a folder's files, and so not their names.
  const { batch, start, end } = tree.listingOf(folder);
  const firstFile = start + tree.table.subfolderCount[folder];
  const isSummed = firstFile < end && batch.types[firstFile] === Type.Sum;
  const summed = isSummed ? filesOnDisk(tree, folder) : [];

  return markers.find(
    (marker) => summed.some((name) => fits(marker, name)) || hasMarker(tree, folder, marker),
  );
}
