import { type RefObject, useEffect, useRef } from 'react';
import { useIsDark } from '../parts/use-is-dark';
import type { Size } from '../parts/use-size';
import { useFormats, useSettings } from '../state/settings';
import type { TileRect } from './layout';
import { looksAlike, paint } from './paint';

/**
 * A ref for the treemap's canvas. Painting is the costliest part of a live update, so it is skipped
 * for a change that is too small to see.
 */
export function usePaintedCanvas(
  rects: readonly TileRect[],
  { width, height }: Size,
): RefObject<HTMLCanvasElement | null> {
  const canvas = useRef<HTMLCanvasElement>(null);
  const painted = useRef<{ rects: readonly TileRect[]; style: string }>(undefined);
  const formats = useFormats();
  const isDark = useIsDark();
  const style = [width, height, isDark, useSettings(({ units }) => units)].join();

  useEffect(() => {
    const last = painted.current;
    const isCurrent = last?.style === style && looksAlike(last.rects, rects, formats);
    if (isCurrent || !canvas.current) return;

    paint(canvas.current, rects, formats, isDark);
    painted.current = { rects, style };
  }, [rects, formats, isDark, style]);

  return canvas;
}
