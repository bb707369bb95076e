/** The History list, Put Back and Undo, across restarts. */
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { PROJECT } from '../../../test/command';
import { canMount, makeImage, mount, tmpfs } from '../../../test/mounts';
import { namesIn, openForRemoval } from '../../../test/removal';
import { fill, makeTree, shell } from '../../../test/trees';
import { isLinux } from '../../../test/truth';
import { Journal } from './journal';

/** Each call of `start` is another start of the app, with the same home and data folder. */
function installation(folder = join(makeTree(), 'journal')) {
  const home = makeTree();
  const start = async (root: string) => {
    const app = await openForRemoval(root, { home, host: { journal: new Journal(folder) } });
    const history = () => app.service.pastJobs({ count: 100, itemCount: 100 });
    /** For each job, newest first: its kind, and each item's name and whereabouts. */
    const lines = async () =>
      (await history()).jobs.map(({ kind, items }) => [
        kind,
        ...items.map(({ path, whereabouts }) => `${path.split('/').at(-1)} ${whereabouts}`).sort(),
      ]);
    return { ...app, history, lines };
  };
  return { folder, start };
}

describe.runIf(isLinux)('the journal', () => {
  test('Undo goes back job by job, after a restart too', async () => {
    const root = makeTree({ a: 1, b: { inner: 2 }, c: 3, d: 4 });
    const { start } = installation();
    const first = await start(root);
    await first.remove('trash', 'a', 'b');
    await first.remove('trash', 'c');
    await first.remove('delete', 'd');
    first.close();

    const { service, lines, sizes } = await start(root);
    expect(await service.interruptedJobs()).toEqual([]);
    expect((await service.undoLast()).restored).toEqual([join(root, 'c')]);
    expect(await lines()).toEqual([
      ['delete', 'd deleted'],
      ['trash', 'c back'],
      ['trash', 'a away', 'b away'],
    ]);
    expect((await service.undoLast()).restored).toHaveLength(2);
    expect(await service.undoLast()).toEqual({ restored: [], failures: [] });
    await expect.poll(sizes).toEqual({ '': 6, a: 1, b: 2, c: 3 });
  });

  test('Put Back takes one line of an old job, and tells the others apart', async () => {
    const root = makeTree({ wanted: 'first', emptied: 1, taken: 1, other: 1 });
    const { service, remove, lines, history, trash } = await installation().start(root);
    await remove('trash', 'emptied');
    await remove('emptyTrash');
    await remove('trash', 'wanted', 'taken', 'other');
    fill(root, { wanted: 'second', emptied: 2 });
    await remove('trash', 'wanted', 'emptied');
    shell(trash, 'rm files/taken');

    const [, { id }] = (await history()).jobs;
    await service.putBack({ job: id, paths: [join(root, 'wanted')] });
    expect(shell(root, 'grep -r "" .')).toBe('./wanted:first\n');
    expect(await lines()).toEqual([
      ['trash', 'emptied away', 'wanted away'],
      ['trash', 'other away', 'taken missing', 'wanted back'],
      ['emptyTrash', 'emptied deleted'],
      ['trash', 'emptied deleted'],
    ]);
  });

  test('Undo passes over a job that it has failed on, until the name is free', async () => {
    const root = makeTree({ letter: 1, cache: { old: 1 } });
    const { service, remove } = await installation().start(root);
    await remove('trash', 'letter');
    await remove('trash', 'cache');
    fill(root, { cache: { new: 1 } });

    expect((await service.undoLast()).failures).toMatchObject([{ code: 'EEXIST' }]);
    expect((await service.undoLast()).restored).toEqual([join(root, 'letter')]);
    expect((await service.undoLast()).failures).toMatchObject([{ code: 'EEXIST' }]);
    shell(root, 'rm -r cache');
    expect((await service.undoLast()).restored).toEqual([join(root, 'cache')]);
  });

  test('a lookalike that has taken an item’s place in the trash is not put back for it', async () => {
    const root = makeTree({ a: { x: 'AAAA' }, b: { x: 'BBBB' } });
    shell(root, 'touch -d 2020-01-01 a/x b/x');
    const { service, remove, history, lines, trash } = await installation().start(root);
    await remove('trash', 'a/x');
    shell(trash, `mv files/x ${root}/saved; rm info/*`);
    await remove('trash', 'b/x');

    await service.putBack({ job: (await history()).jobs[1].id });
    expect(namesIn(join(root, 'a'))).toEqual([]);
    expect(await lines()).toEqual([
      ['trash', 'x away'],
      ['trash', 'x missing'],
    ]);
  });

  test('a missing folder comes back with its mode', async () => {
    const root = makeTree({ private: { shared: { locked: { inner: { file: 1 } } } } });
    shell(root, 'chmod 700 private; chmod 2775 private/shared; chmod 555 private/shared/locked');
    const modes = () => shell(root, 'find . -printf "%p %m %G\\n"');
    const before = modes();
    const { service, remove } = await installation().start(root);

    await remove('trash', 'private/shared/locked/inner/file');
    shell(root, 'chmod -R u+w private; rm -r private');
    await service.undoLast();
    expect(modes()).toBe(before);
  });

  test('a list that is cut says so, and can be cleared', async () => {
    const root = makeTree({ a: 1, b: 1, small: 1, large: 90_000 });
    const { service, remove, lines } = await installation().start(root);
    for (const paths of [['a'], ['b'], ['small', 'large']]) await remove('trash', ...paths);

    expect(await service.pastJobs({ count: 2, itemCount: 1 })).toMatchObject({
      hasMore: true,
      jobs: [{ count: 2, total: { size: 90_001 }, items: [{ size: 90_000 }] }, { count: 1 }],
    });
    await service.forgetJobs();
    expect(await lines()).toEqual([]);
  });

  test('a damaged file or a later version spoils no other, and is counted', async () => {
    const root = makeTree({ a: 1, b: 1, c: 1 });
    const { folder, start } = installation();
    const { service, remove, lines, history } = await start(root);
    for (const name of ['a', 'b', 'c']) await remove('trash', name);

    const [a, b, c] = namesIn(folder);
    shell(folder, `printf '\\n{"item":' >> ${a}; truncate -s 40 ${b}`);
    shell(folder, `sed -i 's/"version":1/"version":99/' ${c}`);
    expect(await lines()).toEqual([['trash', 'a away']]);
    expect((await history()).unreadableCount).toBe(2);

    shell(folder, `mv ${b} ${b.replace('.jsonl', '.running')}`);
    await service.forgetJobs();
    expect(namesIn(folder)).toEqual(['reserve']);
  });

  test('version 1 opens', async () => {
    const folder = makeTree();
    fs.cpSync(join(PROJECT, 'test/fixtures/journal-1'), folder, { recursive: true });
    const { lines } = await installation(folder).start(makeTree());
    expect(await lines()).toEqual([
      ['delete', 'build deleted'],
      ['trash', 'notes.txt back', 'photos missing'],
    ]);
  });

  test('a folder that cannot be written keeps nothing from being removed or undone', async () => {
    const root = makeTree({ file: 1 });
    const { start } = installation(join(makeTree({ blocked: 1 }), 'blocked/journal'));
    const { service, remove, lines } = await start(root);

    expect(await remove('trash', 'file')).toMatchObject({
      removedCount: 1,
      journalProblem: expect.stringMatching(/not a (folder|directory)/i),
    });
    expect((await service.undoLast()).restored).toHaveLength(1);

    await service.forgetJobs();
    expect(await lines()).toEqual([]);
  });
});

describe.runIf(canMount)('the journal, with other disks', () => {
  test('keeps an item whose drive is unplugged, until it is back', async () => {
    const root = makeTree();
    const image = makeImage('ext4');
    const plugIn = () => mount(join(root, 'drive'), ['-o', 'loop', image]);
    const drive = fill(plugIn(), { docs: { file: 'content' } });
    const { start } = installation();
    const first = await start(drive);
    await first.remove('trash', 'docs/file');
    first.close();
    await expect.poll(() => shell(root, 'umount drive && echo out || true')).toBe('out\n');

    const { service, lines } = await start(makeTree());
    expect((await service.undoLast()).failures).toMatchObject([{ code: 'ENODEV' }]);
    expect([await lines(), namesIn(drive)]).toEqual([[['trash', 'file unplugged']], []]);

    plugIn();
    expect((await service.undoLast()).restored).toEqual([join(drive, 'docs/file')]);
  });

  test('is written on a full disk', async () => {
    const disk = tmpfs(join(makeTree(), 'disk'), '1m');
    const root = makeTree({ file: 1 });
    const { start } = installation(join(disk, 'journal'));
    const first = await start(root);
    await first.service.interruptedJobs();
    shell(disk, 'cat /dev/zero > filler 2>/dev/null || true');

    expect((await first.remove('trash', 'file')).journalProblem).toBeUndefined();
    expect(await (await start(root)).lines()).toEqual([['trash', 'file away']]);
  });
});
