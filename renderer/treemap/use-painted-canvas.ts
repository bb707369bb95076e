import { type RefObject, useEffect, useRef } from 'react';
import { usePalette } from '../parts/kinds';
import type { Size } from '../parts/use-size';
import { useFormats, useSettings } from '../state/settings';
import type { Scheme } from './colorings';
import type { TileRect } from './layout';
import { looksAlike, type Picture, paint } from './paint';

/**
 * A ref for the treemap's canvas. Painting is the costliest part of a live update, so it is skipped
 * for a change that is too small to see.
 */
export function usePaintedCanvas(
  rects: readonly TileRect[],
  scheme: Scheme,
  { width, height }: Size,
): RefObject<HTMLCanvasElement | null> {
  const canvas = useRef<HTMLCanvasElement>(null);
  const painted = useRef<{ picture: Picture; style: string }>(undefined);
  const formats = useFormats();
  const { frames, undated } = usePalette();
  const style = [width, height, useSettings(({ units }) => units)].join();

  useEffect(() => {
    const frameOf = (rect: TileRect): string =>
      (scheme.framesOf?.(rect) ?? frames)[(rect.level - 1) % frames.length];
    const fillOf = (rect: TileRect): string =>
      rect.tile.unaccounted ? undated : scheme.fillOf(rect);
    const fills = rects.map((rect) => (rect.tile.children ? frameOf(rect) : fillOf(rect)));
    const picture = { rects, fills };

    const last = painted.current;
    const isCurrent = last?.style === style && looksAlike(last.picture, picture, formats);
    if (isCurrent || !canvas.current) return;

    paint(canvas.current, picture, formats);
    painted.current = { picture, style };
  }, [rects, scheme, frames, undated, formats, style]);

  return canvas;
}
