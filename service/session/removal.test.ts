import fs from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { scanned } from '../../test/scanning';
import { openSession } from '../../test/session';
import { snapshotOf } from '../../test/stored';
import { fill, hardLinkTo, makeTree, shell, symlinkTo } from '../../test/trees';
import { isLinux } from '../../test/truth';

async function setUp() {
  const bin = makeTree();
  const root = makeTree({
    a: { one: 100, two: hardLinkTo('one') },
    file: 10,
    link: symlinkTo('a'),
  });
  const trash = async (path) => fs.renameSync(path, join(bin, basename(path)));
  const session = await openSession(root, { fileActions: { trash } });
  await expect.poll(session.sizes).toMatchObject({ a: 100 });
  // File times move in ticks of a few milliseconds.
  await setTimeout(20);

  const propose = (...paths) => session.service.proposeTrash({ root: '', paths });
  return { ...session, root, propose, inBin: () => fs.readdirSync(bin) };
}

test('asks with the right total, moves what it asked about, and updates the totals', async () => {
  const { service, propose, inBin, sizes } = await setUp();
  const { id, selected } = await propose('a', 'a/one', 'link');
  expect(selected).toMatchObject({ count: 2, size: 101 });
  expect(inBin()).toEqual([]);

  expect(await service.trash({ id })).toEqual({ moved: 2, failures: [] });
  expect(inBin()).toEqual(['a', 'link']);
  await expect.poll(sizes).toEqual({ '': 10, file: 10 });
});

test('never takes the root', async () => {
  const { service, propose } = await setUp();
  await expect(propose('')).rejects.toThrow('open folder itself');
  await expect(service.proposeTrash({ root: 'a', paths: ['a'] })).rejects.toThrow(
    'open folder itself',
  );
});

test.runIf(isLinux).each([
  ['file', 'rm file; printf other > file'],
  ['a', 'rm -r a; sleep 0.02; mkdir a'],
  ['a/one', 'mv a b; ln -s b a'],
])('leaves %s alone after "%s"', async (path, swap) => {
  const { service, propose, inBin, root } = await setUp();
  const { id } = await propose(path);
  shell(root, swap);

  expect(await service.trash({ id })).toMatchObject({ moved: 0, failures: [{ path }] });
  expect(inBin()).toEqual([]);
});

test('does not even ask about an entry that has been replaced since it was shown', async () => {
  const { propose, root } = await setUp();
  fs.rmSync(join(root, 'file'));
  fill(root, { file: 10 });
  await expect(propose('file')).rejects.toThrow('no longer the entry that was shown');
});

test.runIf(isLinux)('a file that keeps growing is still the one shown', async () => {
  const { service, propose, root } = await setUp();
  fs.appendFileSync(join(root, 'file'), 'more');
  const { id } = await propose('file');
  fs.appendFileSync(join(root, 'file'), 'more');
  expect((await service.trash({ id })).moved).toBe(1);
});

test('where there is no trash, nothing is deleted', async () => {
  const root = makeTree({ file: 1 });
  const trash = () => Promise.reject(new Error('no trash here'));
  const { service } = await openSession(root, { fileActions: { trash } });

  const { failures } = await service.trash(
    await service.proposeTrash({ root: '', paths: ['file'] }),
  );
  expect(failures[0].message).toMatch(/still in place \(no trash here\)/);
  expect(fs.readdirSync(root)).toEqual(['file']);
});

test('a server and a snapshot allow no actions', async () => {
  const root = makeTree({ file: 1 });
  const snapshot = join(makeTree(), 'snapshot');
  fs.writeFileSync(snapshot, await snapshotOf((await scanned(root)).tree));

  for (const { service } of [
    await openSession(root),
    await openSession(snapshot, { fileActions: {} }),
  ]) {
    await expect(service.proposeTrash({ root: '', paths: ['file'] })).rejects.toMatchObject({
      code: 'EROFS',
    });
    await expect(service.launch({ how: 'open', paths: ['file'] })).rejects.toMatchObject({
      code: 'EROFS',
    });
  }
});
