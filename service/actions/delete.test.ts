import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { engine } from '../../native/backends/chosen';
import { nodeFreeing } from '../../native/backends/node/freeing';
import { Flag } from '../../shared/batch';
import { canMount, mount, newVolume, tmpfs } from '../../test/mounts';
import { growTree, treePlan } from '../../test/random-tree';
import { namesIn, openForRemoval } from '../../test/removal';
import { beforeRemoval, fill, makeTree, manyFiles, shell, symlinkTo } from '../../test/trees';
import { df, isLinux } from '../../test/truth';
import { deleteItems } from './delete';
import { createObstacles } from './review/obstacles';
import { surveyAbsolute } from './survey/survey';

afterEach(() => vi.restoreAllMocks());

/** Surveys a path, runs `meanwhile`, and then deletes what was surveyed. */
async function deleteAfter(path: string, meanwhile = () => {}, options = {}) {
  const items = await surveyAbsolute([path]);
  meanwhile();
  const defaults = {
    signal: new AbortController().signal,
    beingWritten: new Set(),
    onProgress() {},
  };
  return deleteItems(items, { ...defaults, ...options });
}

describe.runIf(isLinux).each(['the addon', 'node:fs'])('with %s', (backend) => {
  beforeEach(() => {
    if (backend === 'node:fs')
      vi.spyOn(engine().backend, 'freeing', 'get').mockReturnValue(nodeFreeing);
  });

  test('any tree goes whole', () =>
    fc.assert(
      fc.asyncProperty(treePlan, async (plan) => {
        const root = growTree(plan);
        expect((await deleteAfter(root)).failures).toEqual([]);
        expect(fs.existsSync(root)).toBe(false);
      }),
      { numRuns: 15 },
    ));

  test('so do links, pipes, bad names, and paths past PATH_MAX, and nothing beyond them', async () => {
    const root = makeTree({ kept: { precious: 1 }, doomed: { link: symlinkTo('../kept') } });
    shell(
      join(root, 'doomed'),
      `mkfifo pipe; touch $'bad\\xff'; ln ../kept/precious hard
      for _ in {1..30}; do mkdir ${'d'.repeat(200)}; cd d*; done; touch leaf`,
    );

    expect((await deleteAfter(join(root, 'doomed'))).failures).toEqual([]);
    expect(shell(root, 'find . | sort')).toBe('.\n./kept\n./kept/precious\n');
  });

  test.each([
    ['a link', 'mv doomed/sub moved; ln -s ../twin doomed/sub'],
    ['a link, further up', 'mv doomed moved; mkdir other; mv twin other/sub; ln -s other doomed'],
    ['another folder', 'mv doomed/sub moved; mv twin doomed/sub'],
  ])('a folder that is swapped for %s loses nothing', async (_, swap) => {
    // The twin has the very same files, so only the check of the folder can save them.
    const root = makeTree({ doomed: { sub: { a: 1, b: 2 } } });
    shell(root, 'cp -al doomed/sub twin');

    const { gone, failures } = await deleteAfter(join(root, 'doomed'), () => shell(root, swap));
    expect([gone.length, failures.length > 0]).toEqual([0, true]);
    expect(shell(root, 'find . -type f').trim().split('\n')).toHaveLength(4);
  });

  test('what is new or rewritten stays, and each is one failure', async () => {
    const root = makeTree({ x: { y: { old: 1 } }, z: { edited: 1, plain: 1 } });
    const change = () => fill(root, { x: { y: { added: 1 } }, z: { edited: 2 } });

    const { failures } = await deleteAfter(root, change);
    expect(failures.map(({ path, code }) => `${code} ${path}`).sort()).toEqual([
      `ECHANGED ${root}/z/edited`,
      `ENOTEMPTY ${root}/x/y`,
    ]);
    expect(shell(root, 'find . -type f | sort')).toBe('./x/y/added\n./z/edited\n');
  });

  test.runIf(canMount)('a mount that appears meanwhile is not entered', async () => {
    const root = makeTree({ doomed: { drive: { a: 1 }, bound: { b: 1 } } });
    shell(root, 'cp -al doomed/bound twin');

    await deleteAfter(join(root, 'doomed'), () => {
      fill(tmpfs(join(root, 'doomed/drive')), { a: 1 });
      mount(join(root, 'doomed/bound'), ['--bind', join(root, 'twin')]);
    });
    expect([namesIn(join(root, 'doomed/drive')), namesIn(join(root, 'twin'))]).toEqual([
      ['a'],
      ['b'],
    ]);
  });
});

test.runIf(isLinux)('a cancelled removal stops, says so, and leaves the totals true', async () => {
  const root = makeTree({ many: manyFiles(3000, 'file', 1) });
  const { service, remove, sizes } = await openForRemoval(root);
  const { freeing } = engine().backend;
  const { deleteEntries } = freeing;
  vi.spyOn(freeing, 'deleteEntries').mockImplementation((...args) => {
    service.cancelRemoval();
    return deleteEntries(...args);
  });

  expect(await remove('delete', 'many')).toMatchObject({ wasCancelled: true, removedCount: 0 });
  const left = namesIn(join(root, 'many')).length;
  expect(left).toBeGreaterThan(2000);
  expect(left).toBeLessThan(3000);
  await expect.poll(sizes).toEqual({ '': left, many: left });
});

test.runIf(canMount)('each failure is listed, and the rest goes', async () => {
  const root = fill(newVolume('ext4'), { folder: { a: 1, sub: { b: 1, c: 1 } } });
  shell(root, 'chattr +i folder/a folder/sub/b');
  beforeRemoval(() => shell(root, 'chattr -i folder/a folder/sub/b'));

  const { failures } = await (await openForRemoval(root)).remove('delete', 'folder');
  expect(failures.map(({ path, code }) => `${code} ${path}`).sort()).toEqual([
    `EPERM ${root}/folder/a`,
    `EPERM ${root}/folder/sub/b`,
  ]);
  expect(namesIn(join(root, 'folder/sub'))).toEqual(['b']);
});

test.runIf(canMount).each(['ext4', 'xfs'])(
  'on %s with no free block, the trash fails and deleting works',
  async (type) => {
    const drive = fill(newVolume(type), { big: { data: 8 * 2 ** 20 }, filler: {} });
    shell(
      drive,
      `fallocate -l $(($(df -B1 --output=avail . | tail -1) - 1000000)) filler/large
    cat /dev/zero > filler/rest 2>/dev/null || sync -f .
    for n in {1..3000}; do mkdir filler/$n 2>/dev/null && echo > filler/$n/x || break; done 2>/dev/null`,
    );
    const { service, remove } = await openForRemoval(drive);
    const before = df(drive);

    expect(await remove('trash', 'big')).toMatchObject({
      ...{ removedCount: 0, deletableCount: 1 },
      failures: [{ code: 'ENOSPC', message: expect.stringContaining('the disk is full') }],
    });
    expect((await service.remove(await service.reviewUntrashable())).outcome.removedCount).toBe(1);
    expect(before.used - df(drive).used).toBeGreaterThan(7 * 2 ** 20);
  },
);

test.runIf(isLinux)(
  'a folder that is only in the cloud stops deleting before it starts',
  async () => {
    const [item] = await surveyAbsolute([makeTree({ dataless: {}, file: 1 })]);
    const { batch, start } = item.folders[0].listing;
    batch.flags = batch.flags.map((flags, at) => (at === start ? Flag.Cloud : flags));

    expect((await createObstacles('delete')(item)).message).toMatch(
      /dataless is only in the cloud/,
    );
    expect(await createObstacles('trash')(item)).toBeUndefined();
  },
);
