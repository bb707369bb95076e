import type { Kind } from '../../shared/kinds';
import { useIsDark } from './use-is-dark';

/** The Okabe-Ito palette, whose colours stay distinct with common kinds of colour blindness. */
const KIND_COLORS: Record<Kind, { fill: string; text: string }> = {
  video: { fill: '#d55e00', text: '#000000' },
  image: { fill: '#009e73', text: '#000000' },
  audio: { fill: '#cc79a7', text: '#000000' },
  archive: { fill: '#e69f00', text: '#000000' },
  document: { fill: '#f0e442', text: '#000000' },
  code: { fill: '#56b4e9', text: '#000000' },
  program: { fill: '#0072b2', text: '#ffffff' },
  other: { fill: '#b4b8c0', text: '#000000' },
};

/** The same hues, darker, so that none glares on a dark window. */
const DARK_FILLS: Record<Kind, string> = {
  video: '#9c4708',
  image: '#0b6e53',
  audio: '#8e5274',
  archive: '#8f6406',
  document: '#6f6b28',
  code: '#34708f',
  program: '#0a4f7d',
  other: '#555a63',
};

export function colorsOf(kind: Kind, isDark: boolean): { fill: string; text: string } {
  return isDark ? { fill: DARK_FILLS[kind], text: '#ffffff' } : KIND_COLORS[kind];
}

export function Swatch({ kind }: { kind: Kind }) {
  return <span className="swatch" style={{ background: colorsOf(kind, useIsDark()).fill }} />;
}
