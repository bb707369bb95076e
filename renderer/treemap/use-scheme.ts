import { useMemo, useRef } from 'react';
import { usePalette } from '../parts/kinds';
import { useFormats, useSettings } from '../state/settings';
import { COLORINGS, type Scheme } from './colorings';
import type { TileRect } from './layout';

/** The chosen colouring of a layout. Hues that it has dealt stay for as long as `place` does. */
export function useScheme(rects: readonly TileRect[], place: string, isFinal: boolean): Scheme {
  const name = useSettings((settings) => settings.treemapColoring);
  const palette = usePalette();
  const formats = useFormats();
  const last = useRef<{ key: string; dealt: Scheme['dealt'] }>(undefined);

  return useMemo(() => {
    const key = `${name}/${place}`;
    const dealt = last.current?.key === key ? last.current.dealt : undefined;
    const scheme = COLORINGS[name].schemeFor({ rects, palette, formats, dealt, isFinal });
    last.current = { key, dealt: scheme.dealt };
    return scheme;
  }, [name, place, rects, palette, formats, isFinal]);
}
