/** Tests of deleting and of "this frees" for Windows Node. native/test/backends.test.ts runs them. */
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fill, hardLinkTo, type Spec } from '../../test/trees';
import { overheadOf } from '../advice/space/overhead';
import { volumeOf } from '../advice/space/volume';
import { deleteItems } from './delete';
import { freesOf } from './survey/frees';
import { surveyAbsolute } from './survey/survey';

const OPTIONS = {
  signal: new AbortController().signal,
  beingWritten: new Set([]),
  onProgress() {},
};

const folderWith = (spec: Spec): string => fill(fs.mkdtempSync('C:\\doomed'), spec);

test('a folder goes whole, with its read-only files', async () => {
  const root = folderWith({ sub: { locked: 1, größe: 2 }, empty: {} });
  fs.chmodSync(join(root, 'sub/locked'), 0o444);

  assert.deepEqual((await deleteItems(await surveyAbsolute([root]), OPTIONS)).failures, []);
  assert.equal(fs.existsSync(root), false);
});

test('what is new or rewritten stays', async () => {
  const root = folderWith({ sub: { old: 1 }, edited: 1 });
  const items = await surveyAbsolute([root]);
  fill(root, { sub: { added: 1 }, edited: 2 });

  const { failures } = await deleteItems(items, OPTIONS);
  assert.deepEqual(failures.map(({ code }) => code).sort(), ['ECHANGED', 'ENOTEMPTY']);
  assert.deepEqual(fs.readdirSync(join(root, 'sub')), ['added']);
});

test('a hard link frees its bytes only with its last name', async () => {
  const root = folderWith({ one: { data: 65_536 }, two: { data: hardLinkTo('../one/data') } });
  const frees = async (...names: string[]): Promise<number> =>
    (await freesOf(await surveyAbsolute(names.map((name) => join(root, name))))).atMost;

  assert.equal(await frees('two'), 0);
  assert.equal(await frees('one', 'two'), 65_536);
});

test('a volume has a size, and parts of its own', async () => {
  const volume = await volumeOf(folderWith({}));
  assert.equal(volume.path, 'C:\\');
  assert.equal(volume.used + volume.free + volume.reserved, volume.capacity);
  assert.deepEqual(
    (await overheadOf(volume)).map(({ kind }) => kind),
    ['metadata', 'reserved-storage'],
  );
});
