import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { KnownFolder } from '../../../native/engine/freeing';
import { decodeName } from '../../../shared/names';
import { makeTree, manyFiles } from '../../../test/trees';
import { surveyAbsolute } from '../survey/survey';
import { isLocked } from './locks';

/** A system on which the entries of this name are locked. */
const locking = (locked: string) => ({
  hasLockedEntry: async (_root: Uint8Array, folders: KnownFolder[]) =>
    folders.some(({ entries }) => entries.some(({ name }) => decodeName(name) === locked)),
});

test('an item is locked by itself or by anything in it, but not by its neighbour', async () => {
  const root = makeTree({ item: { ...manyFiles(600), deep: { report: 1 } }, neighbour: 1 });
  const [item] = await surveyAbsolute([join(root, 'item')]);

  for (const name of ['item', 'deep', 'report']) {
    expect(await isLocked(item, locking(name)), name).toBe(true);
  }
  expect(await isLocked(item, locking('neighbour'))).toBe(false);
});

test('nothing is locked on a system that has no such locks', async () => {
  const [item] = await surveyAbsolute([makeTree({ file: 1 })]);
  expect(await isLocked(item, {})).toBe(false);
});
