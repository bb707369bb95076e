import { describe, expect, test } from 'vitest';
import { AGES } from '../../shared/ages';
import { familyOf, folderHues, INKS, inkOn, paletteOf } from './palette';

type Vector = number[];

/** On linear RGB, from Machado, Oliveira and Fernandes (2009), at full severity. */
const VISIONS = {
  'normal vision': [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
  protanopia: [
    [0.152286, 1.052583, -0.204868],
    [0.114503, 0.786281, 0.099216],
    [-0.003882, -0.048116, 1.051998],
  ],
  deuteranopia: [
    [0.367322, 0.860646, -0.227968],
    [0.280085, 0.672501, 0.047413],
    [-0.01182, 0.04294, 0.968881],
  ],
  tritanopia: [
    [1.255528, -0.076749, -0.178779],
    [-0.078411, 0.930809, 0.147602],
    [0.004733, 0.691367, 0.3039],
  ],
};

/** The two steps from linear RGB to Ottosson's Oklab, in which distance follows perception. */
const TO_CONES = [
  [0.4122214708, 0.5363325363, 0.0514459929],
  [0.2119034982, 0.6806995451, 0.1073969566],
  [0.0883024619, 0.2817188376, 0.6299787005],
];
const TO_OKLAB = [
  [0.2104542553, 0.793617785, -0.0040720468],
  [1.9779984951, -2.428592205, 0.4505937099],
  [0.0259040371, 0.7827717662, -0.808675766],
];

const dot = (row: Vector, vector: Vector) =>
  row.reduce((sum, one, at) => sum + one * vector[at], 0);
const times = (matrix: Vector[], vector: Vector) => matrix.map((row) => dot(row, vector));

function linear(color: string): Vector {
  return [...Buffer.from(color.slice(1), 'hex')]
    .map((byte) => byte / 255)
    .map((part) => (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4));
}

/** In Oklab, scaled so that black and white are 100 apart. About 2 is just noticeable. */
function seen(color: string, vision: Vector[]): Vector {
  const rgb = times(vision, linear(color)).map((part) => Math.min(Math.max(part, 0), 1));
  return times(TO_OKLAB, times(TO_CONES, rgb).map(Math.cbrt)).map((part) => part * 100);
}

function leastDistance(colors: string[], vision: Vector[]): number {
  const points = colors.map((color) => seen(color, vision));
  const distances = points.flatMap((point, at) =>
    points
      .slice(0, at)
      .map((other) => Math.hypot(...point.map((part, axis) => part - other[axis]))),
  );
  return Math.min(...distances);
}

/** As WCAG 2 defines it. */
function contrast(...colors: [string, string]): number {
  const levels = colors.map((color) => dot([0.2126, 0.7152, 0.0722], linear(color)) + 0.05);
  return Math.max(...levels) / Math.min(...levels);
}

test('the measures give known figures, and see what a colour-blind person confuses', () => {
  expect(contrast('#767676', '#ffffff')).toBeCloseTo(4.54, 2);
  expect(leastDistance(['#000000', '#ffffff'], VISIONS['normal vision'])).toBeCloseTo(100, 2);

  const redAndGreen = ['#d62728', '#2ca02c'];
  expect(leastDistance(redAndGreen, VISIONS['normal vision'])).toBeGreaterThan(30);
  expect(leastDistance(redAndGreen, VISIONS.deuteranopia)).toBeLessThan(5);
});

describe.each(['light', 'dark'])('in the %s theme', (theme) => {
  const palette = paletteOf(theme === 'dark');
  const { kinds, ages, undated, frames } = palette;

  describe.each(Object.entries(VISIONS))('with %s', (_, vision) => {
    test('any two kinds, or hues of folders, are at least 7 apart', () => {
      expect(leastDistance(Object.values(kinds), vision)).toBeGreaterThanOrEqual(7);
      expect(leastDistance([...folderHues(palette), kinds.other], vision)).toBeGreaterThanOrEqual(
        7,
      );
    });

    test('each age is darker than the last, and at least 5 from any other and from none', () => {
      const lightness = ages.map((color) => seen(color, vision)[0]);
      expect(lightness).toHaveLength(AGES.length);
      expect(lightness).toEqual(lightness.toSorted((left, right) => right - left));
      expect(leastDistance([...ages, undated], vision)).toBeGreaterThanOrEqual(5);
    });
  });

  test('a label has a contrast of 4.5 to 1 on every tile and frame', () => {
    const inFolders = folderHues(palette).flatMap((hue) => Object.values(familyOf(palette, hue)));
    for (const fill of [Object.values(kinds), ages, undated, frames, ...inFolders].flat())
      expect(contrast(fill, INKS[inkOn(fill)]), fill).toBeGreaterThanOrEqual(4.5);
  });
});
