import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import * as mounts from '../../../native/engine/mounts';
import { clock } from '../../../shared/clock';
import { fastClock, passTime } from '../../../test/clock';
import { eventually, openLive, withoutRechecksOfWatched } from '../../../test/live';
import { canMount, makeImage, mount } from '../../../test/mounts';
import { fill, makeTree } from '../../../test/trees';
import { isLinux } from '../../../test/truth';
import { LiveUpdates } from './live-updates';

afterEach(() => vi.restoreAllMocks());
beforeEach(() => {
  fastClock();
  withoutRechecksOfWatched();
});

const pretendType = (type: string) =>
  vi.spyOn(mounts, 'mountHolding').mockReturnValue({ ...mounts.mountHolding(''), type });

/** Writes in a watched folder, and gives the times of that folder's reads over the next two minutes. */
async function readsAfterWrite(root: string) {
  const { sizes, tree } = await openLive(fill(root, { folder: {} }));
  const { noteRead } = LiveUpdates.prototype;
  const times: number[] = [];
  vi.spyOn(LiveUpdates.prototype, 'noteRead').mockImplementation(function (folder, result) {
    if (folder === tree().folderAt('folder')) times.push(clock.now());
    noteRead.call(this, folder, result);
  });

  fs.writeFileSync(join(root, 'folder/file'), Buffer.alloc(1e6, 'a'));
  await eventually(sizes).toMatchObject({ folder: 1e6 });
  await passTime(120_000);
  return times.map((time) => time - times[0]);
}

describe.runIf(isLinux)('a changed folder', () => {
  test.each([
    ['ext4', 0],
    ['zfs', 1],
  ])('on %s is read %i more times after the commit', async (type, count) => {
    pretendType(type);
    const times = await readsAfterWrite(makeTree());
    expect(times.filter((time) => time > 10_000)).toHaveLength(count);
  });

  test('shows the blocks that it gained without an event, also just before the scan', async () => {
    pretendType('zfs');
    const [root, outside] = [makeTree({ folder: { file: 0 } }), join(makeTree(), 'link')];
    fs.linkSync(join(root, 'folder/file'), outside);
    fs.truncateSync(outside, 1e6);
    const { rows } = await openLive(root);
    const allocated = async () => (await rows())[0].allocated;
    const before = await allocated();

    // No watch reports a write through a name outside the root.
    fs.writeFileSync(outside, Buffer.alloc(1e6, 'a'));
    await eventually(allocated).toBe(before + fs.statSync(outside).blocks * 512);
  });

  test.runIf(canMount)('in a subvolume of compressed btrfs is read after the commit', async () => {
    const point = mount(join(makeTree(), 'disk'), ['-o', 'loop,compress=zstd', makeImage('btrfs')]);
    execFileSync('btrfs', ['subvolume', 'create', join(point, 'home')]);
    const times = await readsAfterWrite(join(point, 'home'));
    expect(times.filter((time) => time > 30_000)).toHaveLength(1);
  });
});
