/** What the treemap's colours can stand for. Each colouring is a row of `COLORINGS`. */
import { AGES, bandOf, describeBand } from '../../shared/ages';
import type { Formats } from '../../shared/format';
import { KIND_LABELS, KINDS } from '../../shared/kinds';
import { printable } from '../../shared/names';
import { namesIn, parentPath } from '../../shared/paths';
import type { ColoringName } from '../../shared/settings';
import { ageColor, familyOf, folderHues, type Palette } from '../parts/palette';
import { dealHues } from './hues';
import type { TileRect } from './layout';

export interface LegendItem {
  label: string;
  /** For its tooltip. */
  title: string;
  color?: string;
  /** What a click searches for. */
  query?: string;
  /** What a click selects. */
  path?: string;
}

/** A colouring, applied to one layout. */
export interface Scheme {
  fillOf(rect: TileRect): string;
  /** In place of the palette's frames. */
  framesOf?(rect: TileRect): string[];
  /** What a tile's colour says, in words. */
  describe(rect: TileRect): string;
  legend: LegendItem[];
  /** For values that have no colour of their own: the hues dealt so far, which the next layout keeps. */
  dealt?: ReadonlyMap<string, number>;
}

export interface SchemeInput {
  rects: readonly TileRect[];
  palette: Palette;
  formats: Formats;
  dealt?: Scheme['dealt'];
  /** The layout is of a finished scan. */
  isFinal: boolean;
}

function isFile({ tile }: TileRect): boolean {
  return tile.name !== '' && !tile.isFolder;
}

function isColored({ tile }: TileRect): boolean {
  return !tile.children && !tile.unaccounted;
}

function byKind({ palette }: SchemeInput): Scheme {
  return {
    fillOf: ({ tile }) => palette.kinds[tile.kind],
    describe(rect) {
      const label = KIND_LABELS[rect.tile.kind];
      if (isFile(rect)) return label;
      return rect.tile.children ? 'Folder' : `Largest file: ${label}`;
    },
    legend: KINDS.map((kind) => ({
      label: KIND_LABELS[kind],
      title: `Find these files: ${KIND_LABELS[kind]}`,
      color: palette.kinds[kind],
      query: `kind:${kind}`,
    })),
  };
}

function hashOf(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash >>> 8;
}

function byFolder({ rects, palette, formats, dealt = new Map(), isFinal }: SchemeInput): Scheme {
  const branches = rects.flatMap(({ level, branch }) => (level === 1 && branch) || []);
  const families = folderHues(palette).map((hue) => familyOf(palette, hue));
  const hues = dealHues(dealt, branches, families.length, isFinal);
  const familyAt = (branch: string) => families[hues.get(branch) ?? 0];
  const nameOf = (branch: string): string => printable(namesIn(branch).at(-1) ?? '');

  const legend: LegendItem[] = branches.slice(0, families.length).map((path) => ({
    label: nameOf(path),
    title: `Select ${nameOf(path)}`,
    color: familyAt(path).shades[0],
    path,
  }));
  const unlisted = branches.length - legend.length;
  if (unlisted > 0) {
    const title = 'Smaller entries repeat these colours. Point at one for its name.';
    legend.push({ label: `${formats.count(unlisted)} more`, title });
  }

  return {
    fillOf(rect) {
      const { path, branch, level } = rect;
      if (branch === undefined) return palette.kinds.other;

      // A folder's files share a shade. It comes from the path, so that no change of size alters it.
      const { shades } = familyAt(branch);
      const folder = isFile(rect) ? parentPath(path) : path;
      return shades[level === 1 || folder === branch ? 0 : hashOf(folder) % shades.length];
    },
    framesOf: ({ branch = '' }) => familyAt(branch).frames,
    describe({ tile, branch, level }) {
      if (branch !== undefined && level > 1) return `In ${nameOf(branch)}`;
      return tile.name === '' ? 'Too small for a colour each' : tile.isFolder ? 'Folder' : 'File';
    },
    legend,
    dealt: hues,
  };
}

function byAge({ rects, palette, formats }: SchemeInput): Scheme {
  const now = Date.now();
  const bandAt = ({ tile }: TileRect): number => bandOf(tile.lastChange ?? Number.NaN, now);

  const legend: LegendItem[] = AGES.map(({ short }, band) => {
    const { label, query } = describeBand(band);
    return { label: short, title: `Find these files: ${label}`, color: palette.ages[band], query };
  });
  if (rects.some((rect) => isColored(rect) && !(bandAt(rect) in AGES))) {
    const title = 'Still being measured, without a date, or dated in the future';
    legend.push({ label: 'Unknown', title, color: palette.undated });
  }

  return {
    fillOf: (rect) => ageColor(palette, bandAt(rect)),
    describe(rect) {
      const { lastChange } = rect.tile;
      if (lastChange === undefined) return 'Age unknown';

      const date = `${isFile(rect) ? '' : 'newest '}${formats.date(lastChange, now)}`;
      return `${describeBand(bandAt(rect)).label} · ${date}`;
    },
    legend,
  };
}

export const COLORINGS: Record<
  ColoringName,
  { label: string; schemeFor(input: SchemeInput): Scheme }
> = {
  kind: { label: 'Kind', schemeFor: byKind },
  folder: { label: 'Folder', schemeFor: byFolder },
  age: { label: 'Age', schemeFor: byAge },
};
