import type { Kind } from '../../shared/kinds';

/** The Okabe-Ito palette, whose colours stay distinct with common kinds of colour blindness. */
export const KIND_COLORS: Record<Kind, { fill: string; text: string }> = {
  video: { fill: '#d55e00', text: '#000000' },
  image: { fill: '#009e73', text: '#000000' },
  audio: { fill: '#cc79a7', text: '#000000' },
  archive: { fill: '#e69f00', text: '#000000' },
  document: { fill: '#f0e442', text: '#000000' },
  code: { fill: '#56b4e9', text: '#000000' },
  program: { fill: '#0072b2', text: '#ffffff' },
  other: { fill: '#b4b8c0', text: '#000000' },
};

export function Swatch({ kind }: { kind: Kind }) {
  return <span className="swatch" style={{ background: KIND_COLORS[kind].fill }} />;
}
