import { type HierarchyRectangularNode, hierarchy, treemap, treemapSquarify } from 'd3-hierarchy';
import { ancestorsOf, childPath, isWithin, namesIn } from '../../shared/paths';
import type { Tile } from '../../shared/query-results';
import type { Size } from '../parts/use-size';

export const TITLE_HEIGHT = 18;
const CHAIN_SHARE = 0.99;

export interface TileRect extends Size {
  tile: Tile;
  /** The entry's path. A tile that sums up a folder's small entries has the folder's path. */
  path: string;
  /** The same, except for a chain of single folders: the path of its outermost. */
  outerPath: string;
  /** The `outerPath` of the outermost tile that it is, or lies in. The root's small entries have none. */
  branch?: string;
  /** 1 for the root's own entries. */
  level: number;
  left: number;
  top: number;
  /** Whether the tile is a folder with room for its name above its contents. */
  hasTitle: boolean;
}

type Node = HierarchyRectangularNode<Tile>;

function hasRoomForTitle({ depth, children, x0, x1, y0, y1 }: Node): boolean {
  return depth > 0 && children !== undefined && x1 - x0 >= 64 && y1 - y0 >= 64;
}

/** A folder that holds next to nothing but one other folder is drawn as that one, named `a/b`. */
function foldChain(tile: Tile): Tile {
  const [inner] = tile.children ?? [];
  const isChain =
    inner?.isFolder &&
    inner.bytes >= tile.bytes * CHAIN_SHARE &&
    tile.children?.slice(1).every(({ name }) => name === '');
  return isChain ? foldChain({ ...inner, name: childPath(tile.name, inner.name) }) : tile;
}

/** Lays out a nested, squarified treemap. Folders precede their contents. The root is omitted. */
export function layOut(top: Tile, root: string, { width, height }: Size): TileRect[] {
  // With hard links a folder is less than the sum of its entries, so scale them to fit its area.
  const nodes = hierarchy(top, ({ children }) => children?.map(foldChain)).eachBefore((node) => {
    const { children = [] } = node;
    const unseen = children.find(({ data }) => data.unaccounted);
    const unseenShare = unseen ? unseen.data.bytes / node.data.bytes : 0;
    const entries = children.filter((child) => child !== unseen);
    const total = entries.reduce((sum, { data }) => sum + data.bytes, 0) || 1;
    const room = (node.value ?? 1) - unseenShare;

    for (const child of entries) Object.assign(child, { value: (room * child.data.bytes) / total });
    if (unseen) Object.assign(unseen, { value: unseenShare });
    if (node.depth === 0) Object.assign(node, { value: 1 });
  });

  // The first answer for a node stands, since rounding its edges afterwards may change the answer.
  const titles = new Map<Node, boolean>();
  function hasTitle(node: Node): boolean {
    if (!titles.has(node)) titles.set(node, hasRoomForTitle(node));
    return titles.get(node) === true;
  }

  const border = (node: Node): number => (hasTitle(node) ? 3 : 0);
  const laidOut = treemap<Tile>()
    .tile(treemapSquarify.ratio(1.3))
    .size([width, height])
    .round(true)
    .paddingInner(({ depth }) => (depth === 0 ? 3 : 1))
    .paddingOuter(border)
    .paddingTop((node) => (hasTitle(node) ? TITLE_HEIGHT : 0))(nodes);

  const rects = new Map<Node, TileRect>();
  laidOut.eachBefore((node) => {
    const { data: tile, parent, depth, x0, x1, y0, y1 } = node;
    if (!parent) return;

    const outer = rects.get(parent);
    const folder = outer?.path ?? root;
    const outerPath = tile.name ? childPath(folder, namesIn(tile.name)[0]) : folder;
    rects.set(node, {
      tile,
      path: tile.name ? childPath(folder, tile.name) : folder,
      outerPath,
      branch: outer?.branch ?? (tile.name ? outerPath : undefined),
      level: depth,
      left: x0,
      top: y0,
      width: x1 - x0,
      height: y1 - y0,
      hasTitle: hasTitle(node),
    });
  });
  return [...rects.values()];
}

export function tileAt(rects: readonly TileRect[], x: number, y: number): TileRect | undefined {
  return rects.findLast(
    ({ left, top, width, height }) =>
      x >= left && x <= left + width && y >= top && y <= top + height,
  );
}

/**
 * Makes a function that gives for each entry its own tile, or else the innermost one that includes it.
 * No tile includes what lies in a `leftOut` folder, and one without any area is not given.
 */
export function tileFinder(
  rects: readonly TileRect[],
  leftOut: readonly string[] = [],
): (paths: Iterable<string>) => TileRect[] {
  const uncounted = new Set(leftOut);
  const own = new Map<string, TileRect>();
  // A folder's small entries are in its last tile, if it has one, and otherwise in its own.
  const holding = new Map<string, TileRect>();

  for (const rect of rects) {
    if (rect.tile.unaccounted) continue;

    const chain = [rect.path, ...ancestorsOf(rect.path)].filter((path) =>
      isWithin(path, rect.outerPath),
    );
    for (const path of chain) holding.set(path, rect);
    if (rect.tile.name !== '') for (const path of chain) own.set(path, rect);
  }

  const tileOf = (path: string): TileRect | undefined =>
    own.get(path) ??
    holding.get(ancestorsOf(path).findLast((folder) => holding.has(folder)) ?? '\0');
  const isCounted = (path: string): boolean =>
    ![path, ...ancestorsOf(path)].some((one) => uncounted.has(one));

  return (paths) =>
    [...new Set([...paths].filter(isCounted).flatMap((path) => tileOf(path) ?? []))].filter(
      ({ width, height }) => width > 0 && height > 0,
    );
}
