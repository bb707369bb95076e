import type { Formats } from '../../shared/format';
import { printable } from '../../shared/names';
import type { Tile } from '../../shared/query-results';
import { SPACE_WORDS } from '../../shared/space';
import { INKS, inkOn } from '../parts/palette';
import { TITLE_HEIGHT, type TileRect } from './layout';
import { truncate } from './truncate';

const LINE_HEIGHT = 14;
const DIMMED_ALPHA = 0.18;
const INSET = 5;
const MIN_LABEL_WIDTH = 44;
const FONT = '11px system-ui, sans-serif';
const OUTERMOST_FONT = `600 ${FONT}`;
/** A smaller tile keeps square corners, which are quicker to draw. */
const MIN_ROUNDED_SIDE = 20;
const HATCH_STEP = 10;
const RADII = { tile: 2.5, frame: 5 };

/** The lines lead away from the label's ink, so that they never lessen its contrast. */
const GRID_COLORS = { dark: 'rgb(255 255 255 / 20%)', light: 'rgb(0 0 0 / 13%)' };
const HATCH_COLORS = { dark: 'rgb(255 255 255 / 55%)', light: 'rgb(0 0 0 / 22%)' };

/** A layout, and the colour of each of its rectangles. */
export interface Picture {
  rects: readonly TileRect[];
  fills: readonly string[];
}

function nameOfTile({ name, count = 0, unaccounted }: Tile, formats: Formats): string {
  if (unaccounted) return SPACE_WORDS.unexplained.label;
  return name ? printable(name) : formats.counted(count, 'item');
}

export function sizeOfTile({ bytes, isLowerBound, unaccounted }: Tile, formats: Formats): string {
  if (unaccounted?.isOld) return `~ ${formats.bytes(bytes)}`;
  return `${isLowerBound ? '≥ ' : ''}${formats.bytes(bytes)}`;
}

function isAggregate({ isFolder, name, isOneFile }: Tile): boolean {
  return (isFolder === true || name === '') && !isOneFile;
}

function hasRoomForLabel(width: number, height: number): boolean {
  return width >= MIN_LABEL_WIDTH && height >= LINE_HEIGHT + 4;
}

/** A fine grid marks a tile of many files. A paler colour would look like another kind. */
function gridPattern(context: CanvasRenderingContext2D, color: string): CanvasPattern | string {
  const cell = new OffscreenCanvas(4, 4).getContext('2d');
  if (!cell) return 'transparent';

  cell.fillStyle = color;
  cell.fillRect(3, 0, 1, 4);
  cell.fillRect(0, 3, 3, 1);
  return context.createPattern(cell.canvas, 'repeat') ?? 'transparent';
}

/** Slanted lines mark the tile that stands for no entry. */
function hatchPattern(context: CanvasRenderingContext2D, color: string): CanvasPattern | string {
  const cell = new OffscreenCanvas(HATCH_STEP, HATCH_STEP).getContext('2d');
  if (!cell) return 'transparent';

  cell.fillStyle = color;
  for (let x = 0; x < HATCH_STEP; x++) cell.fillRect(x, HATCH_STEP - 1 - x, 2, 1);
  return context.createPattern(cell.canvas, 'repeat') ?? 'transparent';
}

function fillBox(context: CanvasRenderingContext2D, rect: TileRect): void {
  const { left, top, width, height, hasTitle } = rect;
  if (Math.min(width, height) < MIN_ROUNDED_SIDE) {
    context.fillRect(left, top, width, height);
    return;
  }
  context.beginPath();
  context.roundRect(left, top, width, height, hasTitle ? RADII.frame : RADII.tile);
  context.fill();
}

function labelOf({ tile, width, height, hasTitle }: TileRect, formats: Formats): string {
  const hasLabel = tile.children ? hasTitle : hasRoomForLabel(width, height);
  return hasLabel ? `${nameOfTile(tile, formats)} ${sizeOfTile(tile, formats)}` : '';
}

/** Whether two pictures have the same colours and labels, and no edge more than a pixel apart. */
export function looksAlike(before: Picture, after: Picture, formats: Formats): boolean {
  const isNear = (first: number, second: number): boolean => Math.abs(first - second) <= 1;

  const isAlike = (old: TileRect, now: TileRect): boolean =>
    isNear(old.left, now.left) &&
    isNear(old.top, now.top) &&
    isNear(old.left + old.width, now.left + now.width) &&
    isNear(old.top + old.height, now.top + now.height) &&
    old.path === now.path &&
    old.tile.isDimmed === now.tile.isDimmed &&
    isAggregate(old.tile) === isAggregate(now.tile) &&
    labelOf(old, formats) === labelOf(now, formats);

  return (
    before.rects.length === after.rects.length &&
    before.fills.every((fill, at) => fill === after.fills[at]) &&
    before.rects.every((old, at) => isAlike(old, after.rects[at]))
  );
}

export function paint(
  canvas: HTMLCanvasElement,
  { rects, fills }: Picture,
  formats: Formats,
): void {
  const { clientWidth, clientHeight } = canvas;
  const context = canvas.getContext('2d');
  if (!context) return;

  canvas.width = Math.round(clientWidth * devicePixelRatio);
  canvas.height = Math.round(clientHeight * devicePixelRatio);
  context.scale(devicePixelRatio, devicePixelRatio);
  context.textBaseline = 'middle';
  context.font = FONT;

  const grids = {
    dark: gridPattern(context, GRID_COLORS.dark),
    light: gridPattern(context, GRID_COLORS.light),
  };

  const fits = (text: string, { width }: TileRect): boolean =>
    context.measureText(text).width <= width - INSET * 2;

  const drawText = (text: string, { left, width }: TileRect, middle: number): void => {
    const maxWidth = width - INSET * 2;
    const label = truncate(text, context.measureText(text).width, maxWidth);
    context.fillText(label, left + INSET, middle, maxWidth);
  };

  for (const [at, rect] of rects.entries()) {
    const { tile, top, width, height, hasTitle } = rect;
    if (tile.children && !hasTitle) continue;

    const ink = inkOn(fills[at]);
    context.globalAlpha = tile.isDimmed ? DIMMED_ALPHA : 1;
    context.fillStyle = fills[at];
    fillBox(context, rect);

    if (hasTitle) {
      context.fillStyle = INKS[ink];
      if (rect.level === 1) context.font = OUTERMOST_FONT;
      // Bidi isolates keep a right-to-left name from reordering the size after it.
      const name = printable(tile.name);
      const title = `\u200e\u2068${name}\u2069  ${sizeOfTile(tile, formats)}`;
      drawText(fits(title, rect) ? title : name, rect, top + TITLE_HEIGHT / 2 + 1);
      if (rect.level === 1) context.font = FONT;
      continue;
    }

    if (tile.unaccounted) {
      context.fillStyle = hatchPattern(context, HATCH_COLORS[ink]);
      fillBox(context, rect);
    } else if (isAggregate(tile)) {
      context.fillStyle = grids[ink];
      context.fillRect(rect.left, top, width, height);
    }
    if (tile.isDimmed || !hasRoomForLabel(width, height)) continue;

    // A name may be truncated, but a count or a size is drawn whole or not at all.
    const [name, bytes] = [nameOfTile(tile, formats), sizeOfTile(tile, formats)];
    if (tile.count !== undefined && !fits(name, rect)) continue;

    context.fillStyle = INKS[ink];
    drawText(name, rect, top + 10);
    if (height > LINE_HEIGHT * 2 + 4 && fits(bytes, rect))
      drawText(bytes, rect, top + 10 + LINE_HEIGHT);
  }
}
