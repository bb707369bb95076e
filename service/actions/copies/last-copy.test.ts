/** A copy goes only if its keeper outlives it, however the two are reached, and whatever happens meanwhile. */
import fs from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { engine } from '../../../native/backends/chosen';
import { nodeFreeing } from '../../../native/backends/node/freeing';
import { canMount, exfat, mergerfs } from '../../../test/mounts';
import { beforeStep, namesIn, openForRemoval, requestFor } from '../../../test/removal';
import { RULES } from '../../../test/session';
import { fill, makeTree, manyFiles, shell, symlinkTo } from '../../../test/trees';
import { isLinux } from '../../../test/truth';

afterEach(() => vi.restoreAllMocks());

const listing = (folder: string) => shell(folder, "find . -name '.Trash*' -prune -o -print | sort");

/** Confirms each review until there is an outcome, or nothing is left to confirm. */
async function confirmAll(service, review) {
  let reply = { review };
  while (reply.review?.removableCount) reply = await service.remove(reply.review);
  return reply.outcome;
}

async function removeCopies(root, kind, keepers, others = [], options = {}) {
  const { service } = await openForRemoval(root, options);
  return confirmAll(service, await service.review(requestFor(kind, keepers, others)));
}

describe.runIf(isLinux).each([
  ['delete', 'the addon'],
  ['delete', 'node:fs'],
  ['trash', 'the addon'],
])('%s with %s', (kind, backend) => {
  beforeEach(() => {
    if (backend === 'node:fs')
      vi.spyOn(engine().backend, 'freeing', 'get').mockReturnValue(nodeFreeing);
  });

  const folder = () => ({ a: 'one', big: 100_000, link: symlinkTo('a'), empty: {} });

  test
    .runIf(canMount)
    .each([[{ 'alias/a': 'dir/a' }], [{ 'dir/big': 'alias/big' }], [{ dir: 'alias' }]])(
    'one file under two inode numbers stays, given %j',
    async (keepers) => {
      const disk = makeTree({ dir: folder(), alias: symlinkTo('dir') });
      const before = listing(disk);

      const outcome = await removeCopies(mergerfs([disk]), kind, keepers);
      expect(outcome.removed.files).toBe(0);
      expect(outcome.failures[0].code).toBe('EKEEPERGONE');
      expect([outcome.deletableCount, listing(disk)]).toEqual([0, before]);
    },
  );

  test.runIf(canMount).each([[{ 'pool/dir': 'disk/dir' }], [{ 'disk/dir/a': 'pool/dir/a' }]])(
    'a pool beside its own disk loses nothing, given %j',
    async (keepers) => {
      const root = makeTree({ disk: { dir: folder() } });
      mergerfs([join(root, 'disk')], join(root, 'pool'));
      const before = listing(join(root, 'disk'));

      const request = { rules: { ...RULES, crossMounts: true } };
      await removeCopies(root, kind, keepers, [], { request });
      expect(listing(join(root, 'disk'))).toBe(before);
    },
  );

  test.runIf(canMount)('a copy stays if its keeper goes under another path', async () => {
    const disk = makeTree({ dir: { a: 'one' }, alias: symlinkTo('dir'), backup: 'one' });
    await removeCopies(mergerfs([disk]), kind, { backup: 'dir/a' }, ['alias/a']);
    expect(fs.readFileSync(join(disk, 'backup'), 'utf8')).toBe('one');
  });

  test.runIf(canMount)('on exFAT, a keeper is known under its new spelling', async () => {
    const root = fill(exfat(), { photos: { a: 'one' }, backup: 'one' });
    shell(root, 'mv photos x; mv x Photos');
    const { service } = await openForRemoval(root);

    const review = await service.review(requestFor(kind, { backup: 'photos/a' }, ['Photos']));
    expect(review.items.find(({ obstacle }) => obstacle).path).toBe(join(root, 'Photos'));
    await confirmAll(service, review);
    expect(listing(root)).toBe('.\n./Photos\n./Photos/a\n');
  });

  test("two apps that each keep the other's copy leave one of every file", async () => {
    const files = manyFiles(backend === 'node:fs' ? 100 : 1500, 'file', 3);
    const [root, home] = [makeTree({ x: files, y: files }), makeTree()];
    const asked = [];
    for (const keepers of [{ x: 'y' }, { y: 'x' }]) {
      const { service } = await openForRemoval(root, { home });
      asked.push({ service, review: await service.review(requestFor(kind, keepers)) });
    }

    await Promise.all(asked.map(({ service, review }) => service.remove(review)));
    const left = new Set([...namesIn(join(root, 'x')), ...namesIn(join(root, 'y'))]);
    expect([...left].sort()).toEqual(Object.keys(files).sort());
  });

  test.each([
    ['rm keep/big', 'big', 'EKEEPERGONE'],
    ['rm keep/link', 'link', 'EKEEPERGONE'],
    ['ln -sfn big keep/link; touch -h -d 2001-01-01 keep/link', 'link', 'EKEEPERDIFFERS'],
    ['echo two > keep/a', 'a', 'EKEEPERDIFFERS'],
    ['printf x | dd of=keep/big conv=notrunc status=none', 'big', 'EKEEPERDIFFERS'],
    ['rm keep/a; ln -s ../copy/a keep/a', 'a', 'EKEEPERGONE'],
  ])('after the comparison, "%s" keeps that copy', async (script, name, code) => {
    const root = makeTree({ keep: folder(), copy: folder() });
    beforeStep(0, () => shell(root, script));

    const { failures } = await removeCopies(root, kind, { copy: 'keep' });
    expect(failures).toMatchObject([{ code }]);
    expect(namesIn(join(root, 'copy'))).toContain(name);
  });

  test('copies with the longest names go, though those start alike', async () => {
    const files = manyFiles(90, 'é'.repeat(126), 1);
    const root = makeTree({ keep: files, copy: files });
    expect((await removeCopies(root, kind, { copy: 'keep' })).failures).toEqual([]);
    expect(namesIn(root)).toEqual(['keep']);
  });
});

test.runIf(isLinux).each(['keep', 'copy'])(
  'a write to %s that restores its time is noticed, though the files have long been at rest',
  async (name) => {
    const root = makeTree({ keep: 100_000, copy: 100_000 });
    await new Promise((resolve) => setTimeout(resolve, 2100));
    const script = `touch -r ${name} t; printf x | dd of=${name} conv=notrunc status=none; touch -r t ${name}; rm t`;
    beforeStep(0, () => shell(root, script));

    const { failures } = await removeCopies(root, 'delete', { copy: 'keep' });
    expect([failures[0].code, namesIn(root)]).toEqual(['EKEEPERDIFFERS', ['copy', 'keep']]);
  },
);

test.runIf(canMount)(
  "a pool's copy stays if another disk has another file at its path",
  async () => {
    const disks = [
      makeTree({ keep: 'one', copy: 'one', plain: 'one' }),
      makeTree({ copy: 'unique' }),
    ];
    const { failures } = await removeCopies(mergerfs(disks), 'delete', {
      copy: 'keep',
      plain: 'keep',
    });
    expect(failures).toMatchObject([{ code: 'EPOOLED' }]);
    expect(disks.map(namesIn)).toEqual([['copy', 'keep'], ['copy']]);
  },
);

test.runIf(canMount)("the desktop's trash gets no file that is its own keeper", async () => {
  const disk = makeTree({ dir: { a: 'one' }, alias: symlinkTo('dir'), real: 'one' });
  const host = { fileActions: { trash: (path) => fs.promises.rm(path) } };
  const keepers = { 'alias/a': 'dir/a', real: 'dir/a' };

  const { failures } = await removeCopies(mergerfs([disk]), 'trash', keepers, [], { host });
  expect(failures).toMatchObject([{ code: 'EKEEPERGONE' }]);
  expect(listing(disk)).toBe('.\n./alias\n./dir\n./dir/a\n');
});

test.runIf(isLinux)('a review that has failed withdraws the one before it', async () => {
  const { service } = await openForRemoval(makeTree({ keep: 'one', copy: 'one' }));
  const review = await service.review(requestFor('delete', { copy: 'keep' }));
  await expect(service.review(requestFor('delete', {}, ['']))).rejects.toThrow('open folder');
  await expect(service.remove(review)).rejects.toThrow('out of date');
});

test.runIf(isLinux)('the first review already sees that a keeper has gone', async () => {
  const { service } = await openForRemoval(makeTree({ copy: 'one' }));
  const { items } = await service.review(requestFor('delete', { copy: 'keep' }));
  expect(items[0].obstacle.message).toContain('no longer there');
});
