/** Tests of moving for Windows Node. native/test/backends.test.ts runs them. */
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fill, hardLinkTo, type Spec } from '../../../test/trees';
import { openWritable } from '../../../test/writable';

async function open(spec: Spec) {
  const root = fill(fs.mkdtempSync('C:\\moved'), spec);
  const drive = fs.mkdtempSync(join(process.env.OTHER_DRIVE ?? '', 'drive'));
  return { root, drive, ...(await openWritable(root)) };
}

test('a folder goes to another drive with its times and hard links, and comes back', async () => {
  const film = Buffer.alloc(17 * 2 ** 20, 'scene');
  const { root, drive, session, service } = await open({
    album: {
      größe: 'text',
      twin: hardLinkTo('größe'),
      film: (path) => fs.writeFileSync(path, film),
      sub: { empty: 0 },
    },
  });
  const time = new Date('2001-02-03T04:05:06.789Z');
  for (const name of ['größe', 'sub']) fs.utimesSync(join(root, 'album', name), time, time);
  fs.chmodSync(join(root, 'album/film'), 0o444);

  function assertWhole(album: string): void {
    assert.ok(fs.readFileSync(join(album, 'film')).equals(film));
    assert.equal(fs.statSync(join(album, 'film')).mode & 0o200, 0);
    assert.equal(fs.statSync(join(album, 'twin')).nlink, 2);
    for (const name of ['größe', 'sub'])
      assert.deepEqual(fs.statSync(join(album, name)).mtime, time);
  }

  const review = await service.review({
    kind: 'move',
    root: '',
    paths: ['album'],
    destination: drive,
  });
  assert.equal(review.items[0].obstacle, undefined);
  assert.equal(review.destination?.copiedCount, 1);
  assert.deepEqual((await service.remove(review)).outcome?.failures, []);
  assert.deepEqual([fs.readdirSync(root), fs.readdirSync(drive)], [[], ['album']]);
  assertWhole(join(drive, 'album'));

  assert.deepEqual((await service.undoLast(undefined)).failures, []);
  assert.deepEqual(fs.readdirSync(drive), []);
  assertWhole(join(root, 'album'));
  session.close();
});

test('within a drive it is a rename, and a name in another case is taken', async () => {
  const { root, session, service } = await open({ one: 1, two: 2, shelf: { TWO: 3 } });
  const review = await service.review({
    kind: 'move',
    root: '',
    paths: ['one', 'two'],
    destination: join(root, 'shelf'),
  });

  assert.deepEqual([review.removableCount, review.destination?.copiedCount], [1, 0]);
  await service.remove(review);
  assert.deepEqual(fs.readdirSync(join(root, 'shelf')).sort(), ['TWO', 'one']);
  session.close();
});
