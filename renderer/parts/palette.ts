/**
 * The colours that stand for kinds of file, folders and ages. They differ in lightness as well as in
 * hue, so that colour-blind people can tell them apart. palette.test.ts holds them to figures.
 */
import type { Kind } from '../../shared/kinds';

export interface Palette {
  kinds: Record<Kind, string>;
  /** One for each of `AGES`, from light to dark. */
  ages: string[];
  /** For an age that is not known. */
  undated: string;
  /** Behind a folder's tiles in the treemap. Levels take turns, so that each stands out from the last. */
  frames: [string, string];
}

const LIGHT: Palette = {
  kinds: {
    video: '#ea8e80',
    image: '#5ac6b2',
    audio: '#b87aab',
    archive: '#f4bc74',
    document: '#f5ecb2',
    code: '#99c5ea',
    program: '#8fa2e5',
    other: '#d4d7dd',
  },
  ages: ['#f9eba5', '#ade1a3', '#79d1b7', '#5cbbc5', '#5aa0d0', '#657fc8', '#6e5aa4'],
  undated: '#dadde1',
  frames: ['#eff1f5', '#fcfcfd'],
};

/** Only a little darker, since a dark yellow or orange is brown. */
const DARK: Palette = {
  kinds: {
    video: '#d96d6f',
    image: '#57be9b',
    audio: '#a96bb6',
    archive: '#e9a45d',
    document: '#e9d98a',
    code: '#83cbea',
    program: '#7694e5',
    other: '#5e636f',
  },
  ages: ['#e7db91', '#9fce8b', '#61c0a4', '#41a7b5', '#4389c1', '#5365b3', '#61478f'],
  undated: '#45484f',
  frames: ['#2d2f35', '#202125'],
};

export const INKS = { dark: '#111317', light: '#ffffff' };

/** Above this luminance, the dark ink has more contrast than the light one. */
const INK_THRESHOLD = 0.194;

/** How much white each shade of a folder's hue has. */
const SHADE_STEPS = [0, 0.09, 0.18, 0.27];
/** The yellow is too pale to take white, so its shades have this instead. */
const GOLD = '#d9b92e';
const FRAME_TINT = 0.16;

export function paletteOf(isDark: boolean): Palette {
  return isDark ? DARK : LIGHT;
}

/** Takes a band of shared/ages.ts. */
export function ageColor({ ages, undated }: Palette, band: number): string {
  return ages[band] ?? undated;
}

/** The hues for folders, the calmest first, since the first goes to the largest. */
export function folderHues({ kinds }: Palette): string[] {
  const { program, image, archive, video, audio, code, document } = kinds;
  return [program, image, archive, video, audio, code, document];
}

function channelsOf(color: string): number[] {
  return [1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16));
}

function mix(color: string, other: string, shareOfOther: number): string {
  const others = channelsOf(other);
  const mixed = channelsOf(color).map((own, at) => own + (others[at] - own) * shareOfOther);
  return `#${mixed.map((channel) => Math.round(channel).toString(16).padStart(2, '0')).join('')}`;
}

/** The colours within a folder that has this hue: gentle shades for its tiles, and its frames. */
export function familyOf(
  { kinds, frames }: Palette,
  hue: string,
): { shades: string[]; frames: string[] } {
  const shading = hue === kinds.document ? GOLD : '#ffffff';
  return {
    shades: SHADE_STEPS.map((share) => mix(hue, shading, share)),
    frames: frames.map((frame) => mix(frame, hue, FRAME_TINT)),
  };
}

const inksByFill = new Map<string, keyof typeof INKS>();

/** Which of `INKS` to write with on a colour. */
export function inkOn(fill: string): keyof typeof INKS {
  let ink = inksByFill.get(fill);
  if (!ink) {
    const [red, green, blue] = channelsOf(fill).map((channel) => (channel / 255) ** 2.2);
    ink = 0.2126 * red + 0.7152 * green + 0.0722 * blue > INK_THRESHOLD ? 'dark' : 'light';
    inksByFill.set(fill, ink);
  }
  return ink;
}
