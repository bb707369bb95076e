/** What happens to the root itself, and to the folders above it. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { fastClock } from '../../../test/clock';
import { eventually, openLive } from '../../../test/live';
import { canMount, tmpfs } from '../../../test/mounts';
import { openSession } from '../../../test/session';
import { fill, makeTree, shell } from '../../../test/trees';
import { isLinux } from '../../../test/truth';

beforeEach(() => fastClock());

test('a root that is deleted says so, and comes back on a refresh', async () => {
  const root = makeTree({ a: { b: 1 } });
  const { service, sizes } = await openSession(root);
  await eventually(sizes).toEqual({ '': 1, a: 1 });

  fs.rmSync(root, { recursive: true });
  await eventually(sizes).toEqual({ '': 'ENOENT' });
  fill(root, { c: 5 });
  await service.refresh({ path: '' });
  await eventually(sizes).toEqual({ '': 5, c: 5 });
});

test.runIf(canMount)('an open root can be unmounted, and then says so', async () => {
  const root = fill(tmpfs(join(makeTree(), 'disk')), { a: { b: 1 } });
  const { sizes } = await openLive(root);
  expect(await sizes()).toEqual({ '': 1, a: 1 });

  execFileSync('umount', [root]);
  await eventually(sizes).toEqual({ '': 'ENOTCONN' });
});

test.runIf(isLinux)(
  'a root that is moved into a new folder of its name is counted there',
  async () => {
    const outer = makeTree({ root: { file: 5000 } });
    const { sizes } = await openLive(join(outer, 'root'));

    shell(outer, 'mv root moved; mkdir root; mv moved root/old');
    await eventually(sizes).toEqual({ '': 5000, old: 5000 });
  },
);

test.runIf(canMount)('a root on a drive that is mounted again is measured again', async () => {
  const outer = makeTree();
  const drive = fill(tmpfs(join(outer, 'drive')), { root: { file: 1 } });
  const { service, sizes } = await openLive(join(drive, 'root'));

  // The second mount takes the device number that the first has given up.
  execFileSync('umount', [drive]);
  tmpfs(join(outer, 'other'));
  fill(tmpfs(drive), { root: { file: 700 } });
  await service.refresh({ path: '' });
  await eventually(sizes).toEqual({ '': 700, file: 700 });
});

test.runIf(isLinux)('a folder above the root that is replaced is noticed', async () => {
  const outer = makeTree({ above: { root: { old: 1 } } });
  const { sizes } = await openLive(join(outer, 'above/root'));

  fs.renameSync(join(outer, 'above'), join(outer, 'moved'));
  await eventually(sizes).toEqual({ '': 'ENOENT' });
  fill(outer, { above: { root: { new: 700 } } });
  await eventually(sizes).toEqual({ '': 700, new: 700 });
});
