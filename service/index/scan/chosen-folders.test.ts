import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { openRootHandle } from '../../../native/backends/open-root';
import { decodeName, encodeName } from '../../../shared/names';
import { ALL_DRIVES, absolutePath, commonFolder, pathBelow } from '../../../shared/paths';
import { joinLocations } from '../../../shared/several';
import { eventually } from '../../../test/live';
import { canMount, mount, tmpfs } from '../../../test/mounts';
import { growTree, treePlan } from '../../../test/random-tree';
import { openForRemoval } from '../../../test/removal';
import { openSession, RULES, VIEW } from '../../../test/session';
import { fill, makeTree } from '../../../test/trees';
import { du, duOfAll, isLinux } from '../../../test/truth';
import { unseenIn } from '../../advice/space/unseen';
import { openSource } from '../../formats/open-source';
import { VisitStore } from '../../history/visits/visit-store';
import { LiveIndex } from '../live-index';
import { ROOT } from '../tree/ids';
import { rootAboveDrives } from './all-drives';
import { Scan } from './scan';

async function finished(scan: Scan) {
  scan.start();
  await scan.whenIdle();
  scan.close();
  return scan.tree;
}

async function totalOf(paths: string[], rules = {}) {
  const { scan } = await openSource(joinLocations(paths), { ...RULES, ...rules });
  return (await finished(scan as Scan)).table.allocated[ROOT];
}

/** The folder, and all folders and links to folders below it. */
function foldersIn(folder: Buffer): Buffer[] {
  const below = fs.readdirSync(folder, 'buffer').flatMap((name) => {
    const path = Buffer.concat([folder, Buffer.from('/'), name]);
    const stats = fs.lstatSync(path);
    if (stats.isSymbolicLink()) return [path];
    return stats.isDirectory() ? foldersIn(path) : [];
  });
  return [folder, ...below];
}

describe.runIf(isLinux)('the total of several folders', () => {
  test("is du's for any choice of them, with repeats, links and hard links", async () => {
    const choices = fc.array(fc.nat(), { minLength: 2, maxLength: 5 });
    const property = fc.asyncProperty(treePlan, choices, async (plan, numbers) => {
      const folders = foldersIn(Buffer.from(growTree(plan)));
      const paths = numbers.map((number) => decodeName(folders[number % folders.length]));
      expect(await totalOf(paths)).toBe(duOfAll(paths.map((path) => encodeName(path))));
    });
    await fc.assert(property, { seed: 24, numRuns: 60 });
  });

  test.runIf(canMount)("is du's with bind mounts, and with volumes below a root", async () => {
    const top = makeTree({ a: { sub: { f: 50_000 }, g: 20_000 }, b: { h: 9000 }, other: 70_000 });
    const at = (path: string) => join(top, path);
    mount(at('same'), ['--bind', at('a')]);
    mount(at('part'), ['--bind', at('a/sub')]);
    mount(at('b/view'), ['--bind', at('a/sub')]);
    fill(tmpfs(at('b/disk')), { photos: { p: 300_000 }, films: { m: 100_000 } });
    fill(tmpfs(at('same/sub/inner')), { q: 40_000 });

    const choices = [
      'a same',
      'a part',
      'part a',
      'b b/disk',
      'b/disk/photos b',
      'a same same/sub',
    ];
    for (const choice of [...choices, 'a b/view b', 'a same same/sub/inner']) {
      const paths = choice.split(' ').map(at);
      // Unlike du -x, a scan stops at a bind mount of its own volume.
      const skipped = choice.includes('b/view') ? [] : [`--exclude=${at('b/view')}`];
      expect([choice, await totalOf(paths)]).toEqual([choice, duOfAll(paths, '-x', ...skipped)]);
    }

    // The original of b/view is counted in the first case, and is not chosen in the second.
    for (const choice of ['a b', 'b b/disk/photos', 'b part']) {
      const paths = choice.split(' ').map(at);
      expect([choice, await totalOf(paths, { crossMounts: true })]).toEqual([
        choice,
        duOfAll(paths),
      ]);
    }
  });

  test('takes exclusions from each root, and never excludes a root', async () => {
    const top = makeTree({ a: { x: { f: 9000 }, y: { x: { g: 5000 } } }, x: { x: { h: 7000 } } });
    const [a, x] = [join(top, 'a'), join(top, 'x')];
    const left = du(a) + du(x) - du(join(a, 'x')) - du(join(x, 'x'));
    expect(await totalOf([a, x], { exclude: ['/x'] })).toBe(left);
    expect(await totalOf([a, x], { exclude: ['x'] })).toBe(left - du(join(a, 'y/x')));
  });

  test('adds up drives that have no folder in common', async () => {
    const [c, d] = [
      makeTree({ Users: { f: 9000 }, Windows: { w: 5000 } }),
      makeTree({ g: 30_000 }),
    ];
    const [top, users, other] = await Promise.all(
      [c, join(c, 'Users'), d].map((path) => openRootHandle(path)),
    );
    users.handle.close();
    const chosen = [
      { path: 'C:\\Users', self: users.self, mounts: [] },
      { path: '\\\\host\\share\\', self: other.self, mounts: [] },
    ];
    const paths = chosen.map(({ path }) => path);
    expect(commonFolder(paths)).toBe(ALL_DRIVES);

    const drives = new Map([
      ['C:', top],
      ['\\\\host\\share', other],
    ]);
    const tree = await finished(new Scan(rootAboveDrives(drives), RULES, chosen));
    expect(tree.table.allocated[ROOT]).toBe(du(join(c, 'Users')) + du(d));
    for (const file of ['C:\\', 'C:\\Users\\f', '\\\\host\\share\\g']) {
      const ref = tree.find(pathBelow(ALL_DRIVES, file) ?? 'nowhere');
      expect(ref && absolutePath(ALL_DRIVES, tree.pathOfEntry(ref))).toBe(file);
    }
  });
});

describe.runIf(isLinux)('a folder that is shown in part', () => {
  const makeFolders = () => {
    const top = makeTree({
      one: { photos: { f: 5000 }, private: 100 },
      two: { photos: { f: 5000 }, secret: 200 },
    });
    return { top, location: joinLocations(['one', 'two'].map((one) => join(top, one, 'photos'))) };
  };

  test('cannot be removed or compared, and opens whole by its path', async () => {
    const { top, location } = makeFolders();
    const { service, sizes, review, remove } = await openForRemoval(location);
    expect(await sizes()).toEqual({ '': 10_000, one: 5000, two: 5000 });

    const frees = await service.frees({ paths: ['one'], asker: 'test' });
    expect(frees.allocated).toBe(du(join(top, 'one/photos')));
    for (const kind of ['trash', 'delete']) {
      const { items } = await review(kind, 'one');
      expect(items[0].obstacle.message).toContain('Only a part of it is shown');
      await remove(kind, 'one').catch(() => {});
    }
    expect(fs.readdirSync(join(top, 'one')).sort()).toEqual(['photos', 'private']);

    await remove('delete', 'two/photos');
    expect(fs.readdirSync(join(top, 'two'))).toEqual(['secret']);
    await eventually(sizes).toEqual({ '': 5000, one: 5000, two: 0 });
    await expect(service.compare({ location: top })).rejects.toThrow('Several folders');

    const { source } = await service.open({ location: join(top, 'one'), rules: RULES });
    expect([source.rootPath, source.roots]).toEqual([join(top, 'one'), undefined]);
  });

  test('follows the disk without showing more, and is no visit', async () => {
    const { top, location } = makeFolders();
    const store = new VisitStore(makeTree());
    const whole = await openSession(top, { store }, { remember: true });
    await eventually(async () => (await store.visitsOf(top)).length).toBe(1);
    whole.close();
    const visits = await store.visitsOf(top);

    const { sizes, status } = await openSession(location, { store }, { remember: true });
    await eventually(sizes).toEqual({ '': 10_000, one: 5000, two: 5000 });
    fill(top, { three: { f: 1 }, one: { more: 7, photos: { g: 1000 } } });
    await eventually(sizes).toEqual({ '': 11_000, one: 6000, two: 5000 });

    // Longer than a scan waits before it is saved.
    await new Promise((resolve) => setTimeout(resolve, 600));
    expect([status().hasLastVisit, status().baseline]).toEqual([false, undefined]);
    expect(await store.visitsOf(top)).toEqual(visits);
  });
});

describe.runIf(isLinux)('with several folders open', () => {
  test('nothing beside them can be removed, and no snapshot passes for their parent', async () => {
    const top = makeTree({ a: { file: 1 }, b: { file: 1 }, beside: 1 });
    const chooseDestination = async () => ({
      label: '',
      write: async (chunks) => (await Promise.resolve(chunks))[Symbol.asyncIterator]().next(),
    });
    const { service } = await openForRemoval(joinLocations([join(top, 'a'), join(top, 'b')]), {
      host: { chooseDestination },
    });

    const review = await service.review({ kind: 'delete', root: '', paths: ['a/file', 'beside'] });
    expect(review.items.map(({ obstacle }) => obstacle?.message)).toEqual([
      'It lies in none of the open folders.',
      undefined,
    ]);
    await expect(
      service.export({ view: VIEW, subject: { kind: 'snapshot' }, separator: ',' }),
    ).rejects.toThrow('one whole folder');
  });

  test.runIf(canMount)('the trash and the volume are theirs, and not their parent’s', async () => {
    const top = makeTree({ elsewhere: 1 });
    const drives = ['v', 'w'].map((name) => fill(tmpfs(join(top, name)), { file: 1 }));
    const home = makeTree();
    await (await openForRemoval(top, { home })).remove('trash', 'elsewhere');

    const { service, remove, status } = await openForRemoval(joinLocations(drives), { home });
    await remove('trash', 'v/file');
    const { items } = await service.review({ kind: 'emptyTrash', root: '', paths: [] });
    expect(items).toMatchObject([{ origin: join(top, 'v/file'), obstacle: undefined }]);
    expect(status().volume).toBeUndefined();
  });

  test.runIf(canMount)('what two of them both show is not unaccounted for', async () => {
    const top = makeTree();
    const drive = fill(tmpfs(join(top, 'drive'), '64m'), { sub: { file: 30 * 2 ** 20 } });
    const bound = mount(join(top, 'bound'), ['--bind', join(drive, 'sub')]);
    const source = await openSource(joinLocations([bound, drive]), RULES);
    const index = new LiveIndex(source, () => {});
    await index.whenMeasured(index.signal);

    expect(
      (await unseenIn(index, source.scan, '').finally(() => index.close())).unaccounted,
    ).toBeUndefined();
  });
});
