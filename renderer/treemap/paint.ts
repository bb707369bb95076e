import type { Formats } from '../../shared/format';
import { printable } from '../../shared/names';
import type { Tile } from '../../shared/query-results';
import { colorsOf } from '../parts/kinds';
import { TITLE_HEIGHT, type TileRect } from './layout';
import { truncate } from './truncate';

const LINE_HEIGHT = 14;
const DIMMED_ALPHA = 0.18;
const INSET = 4;
const MIN_LABEL_WIDTH = 44;
const FONT = '11px system-ui, sans-serif';

function nameOfTile({ name, count = 0 }: Tile, formats: Formats): string {
  return name ? printable(name) : formats.counted(count, 'item');
}

export function sizeOfTile({ bytes, isLowerBound }: Tile, formats: Formats): string {
  return `${isLowerBound ? '≥ ' : ''}${formats.bytes(bytes)}`;
}

function isAggregate({ isFolder, name, isOneFile }: Tile): boolean {
  return (isFolder === true || name === '') && !isOneFile;
}

function hasRoomForLabel(width: number, height: number): boolean {
  return width >= MIN_LABEL_WIDTH && height >= LINE_HEIGHT + 2;
}

/** A fine grid marks a tile of many files. A paler colour would look like another kind. */
function gridPattern(context: CanvasRenderingContext2D): CanvasPattern | string {
  const cell = new OffscreenCanvas(4, 4).getContext('2d');
  if (!cell) return 'transparent';

  cell.fillStyle = 'rgb(255 255 255 / 16%)';
  cell.fillRect(3, 0, 1, 4);
  cell.fillRect(0, 3, 3, 1);
  return context.createPattern(cell.canvas, 'repeat') ?? 'transparent';
}

function labelOf({ tile, width, height, hasTitle }: TileRect, formats: Formats): string {
  const hasLabel = tile.children ? hasTitle : hasRoomForLabel(width, height);
  return hasLabel ? `${nameOfTile(tile, formats)} ${sizeOfTile(tile, formats)}` : '';
}

/** Whether two layouts have the same colours and labels, and no edge more than a pixel apart. */
export function looksAlike(
  before: readonly TileRect[],
  after: readonly TileRect[],
  formats: Formats,
): boolean {
  const isNear = (first: number, second: number): boolean => Math.abs(first - second) <= 1;

  const isAlike = (old: TileRect, now: TileRect): boolean =>
    isNear(old.left, now.left) &&
    isNear(old.top, now.top) &&
    isNear(old.left + old.width, now.left + now.width) &&
    isNear(old.top + old.height, now.top + now.height) &&
    old.path === now.path &&
    old.tile.kind === now.tile.kind &&
    old.tile.isDimmed === now.tile.isDimmed &&
    isAggregate(old.tile) === isAggregate(now.tile) &&
    labelOf(old, formats) === labelOf(now, formats);

  return before.length === after.length && before.every((old, at) => isAlike(old, after[at]));
}

export function paint(
  canvas: HTMLCanvasElement,
  rects: readonly TileRect[],
  formats: Formats,
  isDark: boolean,
): void {
  const { clientWidth, clientHeight } = canvas;
  const context = canvas.getContext('2d');
  if (!context) return;

  canvas.width = Math.round(clientWidth * devicePixelRatio);
  canvas.height = Math.round(clientHeight * devicePixelRatio);
  context.scale(devicePixelRatio, devicePixelRatio);
  context.textBaseline = 'middle';
  context.font = FONT;

  const grid = gridPattern(context);
  const theme = getComputedStyle(canvas);
  const [frameColor, titleColor] = ['--track', '--text'].map((name) =>
    theme.getPropertyValue(name),
  );

  const fits = (text: string, { width }: TileRect): boolean =>
    context.measureText(text).width <= width - INSET * 2;

  const drawText = (text: string, { left, width }: TileRect, middle: number): void => {
    const maxWidth = width - INSET * 2;
    const label = truncate(text, context.measureText(text).width, maxWidth);
    context.fillText(label, left + INSET, middle, maxWidth);
  };

  for (const rect of rects) {
    const { tile, left, top, width, height, hasTitle } = rect;
    const colors = colorsOf(tile.kind, isDark);
    context.globalAlpha = tile.isDimmed ? DIMMED_ALPHA : 1;

    if (tile.children) {
      if (!hasTitle) continue;
      context.fillStyle = frameColor;
      context.fillRect(left, top, width, height);
      context.fillStyle = titleColor;
      // Bidi isolates keep a right-to-left name from reordering the size after it.
      const name = printable(tile.name);
      const title = `\u200e\u2068${name}\u2069  ${sizeOfTile(tile, formats)}`;
      drawText(fits(title, rect) ? title : name, rect, top + TITLE_HEIGHT / 2 + 1);
      continue;
    }

    context.fillStyle = colors.fill;
    context.fillRect(left, top, width, height);
    if (isAggregate(tile)) {
      context.fillStyle = grid;
      context.fillRect(left, top, width, height);
    }
    if (tile.isDimmed || !hasRoomForLabel(width, height)) continue;

    // A name may be truncated, but a count or a size is drawn whole or not at all.
    const [name, bytes] = [nameOfTile(tile, formats), sizeOfTile(tile, formats)];
    if (tile.name === '' && !fits(name, rect)) continue;

    context.fillStyle = colors.text;
    drawText(name, rect, top + 9);
    if (height > LINE_HEIGHT * 2 + 4 && fits(bytes, rect))
      drawText(bytes, rect, top + 9 + LINE_HEIGHT);
  }
}
