import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import type { VolumeFacts } from '../../../native/engine/freeing';
import { makeTree } from '../../../test/trees';
import { surveyAbsolute } from '../survey/survey';
import { overflowWarning, recycleBinWarning } from './recycle-bin';

const MIB = 2 ** 20;
const GIB = 2 ** 30;

/** Each path is an item of 1 MiB, and its folder stands for its volume. */
async function warningFor(paths: string[], facts: VolumeFacts, capacity = 100 * GIB) {
  const root = makeTree({ c: { one: MIB, two: { deep: { file: MIB } } }, d: { one: MIB } });
  return overflowWarning(await surveyAbsolute(paths.map((path) => join(root, path))), {
    holding: async (folder) => ({ path: basename(folder), capacity }),
    factsOf: async () => facts,
  });
}

test('items that each fit may together push out older ones', async () => {
  const facts = { recycleBinLimit: 10 * MIB, recycleBinUsed: 8.5 * MIB };
  expect(await warningFor(['c/two'], facts)).toBeUndefined();
  expect(await warningFor(['c/one', 'c/two'], facts)).toMatch(/on c .* oldest items/);
});

test('items may push each other out of an empty bin', async () => {
  const facts = { recycleBinLimit: 1.5 * MIB, recycleBinUsed: 0 };
  expect(await warningFor(['c/one', 'c/two'], facts)).toMatch(/some of it for good\.$/);
});

test('each volume has its own bin', async () => {
  expect(await warningFor(['c/one', 'd/one'], { recycleBinLimit: 1.5 * MIB })).toBeUndefined();
  expect(await warningFor(['c/one', 'd/one'], { recycleBinLimit: 1 })).toMatch(/on c .* on d /);
});

test('a bin can be turned off, by the user or by a policy', async () => {
  expect(await warningFor(['c/one'], { recycleBinLimit: 0 })).toMatch(/turned off/);
  const byPolicy = { recycleBinLimit: GIB, recycleBinPolicyLimit: 0 };
  expect(await warningFor(['c/one'], byPolicy)).toMatch(/turned off/);
});

test.each([
  [20, 2],
  [100, 7],
])('a volume of %i GiB has a bin of %i GiB by default', async (capacity, limit) => {
  const withRoom = (room: number) =>
    warningFor(['c/one'], { recycleBinUsed: limit * GIB - room }, capacity * GIB);
  expect(await withRoom(1.5 * MIB)).toBeUndefined();
  expect(await withRoom(0.5 * MIB)).toMatch(/oldest items/);
});

test.skipIf(process.platform === 'win32')('other systems have no limit', async () => {
  expect(await recycleBinWarning(await surveyAbsolute([makeTree({ file: 1 })]))).toBeUndefined();
});
