import fc from 'fast-check';
import { expect, test } from 'vitest';
import { entryMaker } from '../../library/entry';
import { isFolderAt, nameAt } from '../../shared/batch';
import { buildBatch } from '../../shared/batch-builder';
import { childPath } from '../../shared/paths';
import { growTree, treePlan } from '../../test/random-tree';
import { isLinux } from '../../test/truth';
import { readOnce } from '../engine/read-once';
import { loadAddonBackend } from './addon/backend';
import { nodeBackend } from './node/backend';

async function readAll(backend, path) {
  const root = backend.createRoot(path);
  const folders = [''];
  const entries = [];

  for (const folder of folders) {
    const { batch, start, end } = await readOnce(root, folder, { created: true });
    for (let at = start; at < end; at++) {
      const below = childPath(folder, nameAt(batch, at));
      entries.push([entryMaker()(batch, at, '', below), batch.flags[at], batch.devices[at]]);
      if (isFolderAt(batch, at)) folders.push(below);
    }
  }
  root.close();
  return entries;
}

test('the addon packs the columns of the table, in its order', async () => {
  const root = loadAddonBackend().createRoot(__dirname);
  const { batch } = await readOnce(root, '').finally(() => root.close());
  expect(Object.keys(batch)).toEqual(Object.keys(buildBatch([])));
});

test.runIf(isLinux)('the addon and node:fs give the same entries, in the same order', () => {
  const addon = loadAddonBackend();
  return fc.assert(
    fc.asyncProperty(treePlan.map(growTree), async (root) => {
      expect(await readAll(addon, root)).toEqual(await readAll(nodeBackend, root));
    }),
  );
});
