import { useLayoutEffect } from 'react';
import { KINDS, type Kind } from '../../shared/kinds';
import { type Palette, paletteOf } from './palette';
import { useIsDark } from './use-is-dark';

export function usePalette(): Palette {
  return paletteOf(useIsDark());
}

/** Puts the kinds' colours in CSS variables, so that each row's icon need not follow the theme itself. */
export function useKindVariables(): void {
  const { kinds } = usePalette();

  useLayoutEffect(() => {
    for (const kind of KINDS)
      document.documentElement.style.setProperty(`--kind-${kind}`, kinds[kind]);
  }, [kinds]);
}

export function kindVariable(kind: Kind): string {
  return `var(--kind-${kind})`;
}

export function Swatch({ color }: { color: string }) {
  return <span className="swatch" style={{ background: color }} />;
}
