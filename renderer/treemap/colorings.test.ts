import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createFormats } from '../../shared/format';
import type { Tile } from '../../shared/query-results';
import type { ColoringName } from '../../shared/settings';
import { familyOf, paletteOf } from '../parts/palette';
import { COLORINGS, type Scheme } from './colorings';
import { layOut } from './layout';

const palette = paletteOf(false);
const formats = createFormats('decimal', 'en-US');

const file = (name: string, bytes: number): Tile => ({ name, bytes, kind: 'other' });
const folder = (name: string, children: Tile[]): Tile => ({
  ...file(
    name,
    children.reduce((sum, { bytes }) => sum + bytes, 0),
  ),
  isFolder: true,
  children,
});

function colored(name: ColoringName, tiles: Tile[], last?: Scheme, isFinal = true) {
  const rects = layOut(folder('', tiles), 'home', { width: 800, height: 600 });
  const input = { rects, palette, formats, dealt: last?.dealt, isFinal };
  return { rects, scheme: COLORINGS[name].schemeFor(input) };
}

test('by folder, all within an entry has a shade of the hue that the legend gives it', () => {
  const inner = [...'abcdefgh'].map((name) => folder(name, [file('one', 5), file('two', 4)]));
  const tiles = [folder('work', inner), folder('chain', [folder('of', inner)]), file('', 9)];
  const { rects, scheme } = colored('folder', tiles);
  expect(scheme.legend.map(({ label }) => label)).toEqual(['work', 'chain']);

  for (const { path, label, color } of scheme.legend) {
    const within = rects.filter((rect) => rect.path.startsWith(`${path}/`) && !rect.tile.children);
    const fills = [...new Set(within.map(scheme.fillOf))];
    expect(fills.length).toBeGreaterThan(1);
    expect(familyOf(palette, color).shades).toEqual(expect.arrayContaining(fills));
    expect(scheme.describe(within[0])).toBe(`In ${label}`);
  }
  expect(scheme.fillOf(rects.at(-1))).toBe(palette.kinds.other);
});

test('by folder, no colour changes during a scan, and at its end the largest all differ', () => {
  const ranking = fc.shuffledSubarray([...'abcdefghijklmnop'], { minLength: 1 });

  const property = fc.property(fc.array(ranking, { minLength: 1 }), (rankings) => {
    const fills = new Map<string, string>();
    let tiles: Tile[];
    let scheme: Scheme;

    for (const names of rankings) {
      tiles = names.map((name, rank) => file(name, 100 - rank));
      const now = colored('folder', tiles, scheme, false);
      scheme = now.scheme;
      for (const rect of now.rects) {
        expect(scheme.fillOf(rect)).toBe(fills.get(rect.path) ?? scheme.fillOf(rect));
        fills.set(rect.path, scheme.fillOf(rect));
      }
    }

    const { legend } = colored('folder', tiles, scheme).scheme;
    expect(new Set(legend.flatMap(({ color }) => color ?? [])).size).toBe(
      Math.min(tiles.length, 7),
    );
    expect(legend[0].color).toBe(fills.get(legend[0].path));
    expect(legend[7]?.label).toBe(tiles.length > 7 ? `${tiles.length - 7} more` : undefined);
  });
  fc.assert(property, { seed: 1 });
});

test('by age, a tile has its band’s colour, and a neutral one if it has no believable date', () => {
  const aged = (days: number) => ({ ...file('f', 1), lastChange: Date.now() - days * 86_400_000 });
  const { rects, scheme } = colored('age', [aged(1), aged(400), aged(-9), file('undated', 1)]);

  const { ages, undated } = palette;
  expect(rects.map(scheme.fillOf)).toEqual([ages[0], ages[4], undated, undated]);
  expect(rects.map((rect) => scheme.describe(rect).split(' · ')[0])).toEqual([
    'Under a week',
    '1 to 2 years',
    'In the future',
    'Age unknown',
  ]);
  expect(scheme.legend.at(-1).label).toBe('Unknown');
  expect(colored('age', [aged(1)]).scheme.legend.at(-1).label).toBe('Older');
});
