import { expect, test } from 'vitest';
import type { Tile } from '../../shared/query-results';
import { layOut, tileFinder } from './layout';

function outlined(path: string, smallBytes: number): number {
  const children: Tile[] = [
    { name: 'large', bytes: 1e8, kind: 'video' },
    { name: '', bytes: smallBytes, count: 2, kind: 'other' },
  ];
  const top: Tile = { name: '', bytes: 1e8 + smallBytes, kind: 'other', children };
  return tileFinder(layOut(top, '', { width: 800, height: 200 }), ['mount'])([path]).length;
}

test('a small entry is outlined by the tile that includes it, if that has any area', () => {
  expect([outlined('small', 1e7), outlined('small', 1)]).toEqual([1, 0]);
});

test('what is not counted is in no tile', () => {
  expect([outlined('mount', 1e7), outlined('mount/inner', 1e7)]).toEqual([0, 0]);
});

test('a folder that has a title has left room for it', () => {
  const children: Tile[] = [{ name: 'file', bytes: 1, kind: 'other' }];
  for (let bytes = 300; bytes < 600; bytes++) {
    const folder: Tile = { name: 'folder', bytes, kind: 'other', isFolder: true, children };
    const other: Tile = { name: 'other', bytes: 1000, kind: 'other' };
    const top: Tile = { name: '', bytes: 1000 + bytes, kind: 'other', children: [other, folder] };
    const [, outer, inner] = layOut(top, '', { width: 100, height: 200 });
    expect(outer.hasTitle).toBe(inner.top > outer.top);
  }
});
