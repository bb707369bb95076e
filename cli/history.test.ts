import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { writeAtomically } from '../service/formats/output/write-file';
import { snapshotChunks } from '../service/formats/snapshot/writer';
import { FORMATS } from '../service/formats/table';
import { encodeFolderTotals, FolderTotals } from '../service/history/visits/folder-totals';
import { thinned } from '../service/history/visits/thinning';
import { rootKeyOf } from '../service/history/visits/visit-files';
import { VisitStore } from '../service/history/visits/visit-store';
import { ROOT } from '../service/index/tree/ids';
import { DAY, defaultVisit, HOUR } from '../shared/visits';
import { CLI, dirscope, dirscopeJson } from '../test/command';
import { eventually } from '../test/live';
import { growTree, treePlan } from '../test/random-tree';
import { openForRemoval } from '../test/removal';
import { entriesOf, scanned } from '../test/scanning';
import { openSession, RULES } from '../test/session';
import { fill, makeTree, manyFiles } from '../test/trees';
import { isLinux } from '../test/truth';
import { openServed } from './serve/served';

const SCOPE = { root: '', measure: 'size' };

/** A root with one file, which had each of these sizes so long ago. */
async function withVisits(...visits: [age: number, size: number][]) {
  const [root, data] = [makeTree(), makeTree()];
  const store = new VisitStore(join(data, 'scans'));
  for (const [age, size] of visits) {
    fill(root, { logs: { file: size } });
    await store.save((await scanned(root)).tree, undefined, Date.now() - age);
  }
  fill(root, { logs: { file: 1000 } });
  return { root, store, scans: join(data, 'scans'), env: { DIRSCOPE_DATA: data } };
}

async function openWithGrowth(root: string, host) {
  const session = await openSession(root, host, { remember: true });
  const growth = async () =>
    session.status().baseline && (await session.service.changes({ scope: SCOPE })).root.sizeChange;
  return { ...session, growth };
}

test.runIf(isLinux)("any tree's folder totals come back by path", async () => {
  const property = fc.asyncProperty(treePlan, async (plan) => {
    const { tree } = await scanned(growTree(plan));
    const totals = new FolderTotals(Buffer.concat(await encodeFolderTotals(tree)));
    for (const { path, type, size, allocated, files, folders } of entriesOf(tree)) {
      const expected = { size, allocated, files, folders, isLowerBound: false };
      expect(totals.get(path)).toEqual(type === 'directory' ? expected : undefined);
    }
  });
  await fc.assert(property, { seed: 3, numRuns: 30 });
});

test('however often it is visited, a root keeps a few dozen visits, with no gap out of proportion', () => {
  const property = fc.property(fc.constantFrom(HOUR / 6, HOUR, DAY), fc.nat(DAY), (step, start) => {
    let visits = [];
    let now = start;
    for (; now < 200 * DAY; now += step) {
      const before = defaultVisit(visits, now);
      visits = thinned([...visits, { takenAt: now }], now);
      if (before && defaultVisit(visits, now) !== before) throw new Error('The baseline has gone.');
    }

    expect(visits[0].takenAt).toBe(start);
    expect(visits.length).toBeLessThan(32);
    for (const [age, slack] of [
      [DAY, DAY],
      [7 * DAY, DAY],
      [30 * DAY, 7 * DAY],
      [150 * DAY, 28 * DAY],
    ]) {
      expect(
        Math.min(...visits.map(({ takenAt }) => Math.abs(now - age - takenAt))),
      ).toBeLessThanOrEqual(slack);
    }
  });
  fc.assert(property, { seed: 4, numRuns: 6 });
});

describe('the store', () => {
  test('is private, and can be cleared', async () => {
    const { store, scans } = await withVisits([DAY, 1]);
    const modes = [scans, ...fs.readdirSync(scans).map((name) => join(scans, name))].map(
      (path) => fs.statSync(path).mode & 0o777,
    );
    if (isLinux) expect(modes).toEqual([0o700, 0o600, 0o600]);

    await store.clear();
    expect(await store.bytes()).toBe(0);
  });

  test('over its limit, thins the longest history first, and keeps both its ends', async () => {
    const ages = [300, 200, 100, 20, 5, 1].map((days) => [days * DAY, days]);
    const { root, store, scans } = await withVisits(...ages);
    const other = await scanned(makeTree({ a: 1 }));
    const maxBytes = ((await store.bytes()) / 6) * 4.5;

    await new VisitStore(scans, { maxBytes }).save(other.tree);
    const sizes = (await store.sizesOf(await store.visitsOf(root), 'logs')).map(({ size }) => size);
    expect([sizes.length, sizes[0], sizes.at(-1)]).toEqual([3, 300, 1]);
    expect(await store.visitsOf(other.location)).toHaveLength(1);
    expect(await store.bytes()).toBeLessThanOrEqual(maxBytes);
  });

  test('keeps totals that agree with the snapshot, though the tree changes between the two', async () => {
    const { root, store } = await withVisits();
    const { service, tree, sizes } = await openSession(root);
    await eventually(sizes).toMatchObject({ logs: 1000 });

    const { write } = FORMATS.snapshot;
    const spy = vi.spyOn(FORMATS.snapshot, 'write').mockImplementation(async (...args) => {
      fill(root, { logs: { file: 7000 } });
      await service.refresh({ path: '' });
      await eventually(sizes).toMatchObject({ logs: 7000 });
      return write(...args);
    });
    onTestFinished(() => spy.mockRestore());
    await store.save(tree());

    const visits = await store.visitsOf(root);
    expect((await store.load(visits[0])).tree.table.size[ROOT]).toBe(7000);
    expect(await store.sizesOf(visits, 'logs')).toMatchObject([{ size: 7000 }]);
  });

  test('deletes no file that is not its own', async () => {
    const { root, store, scans } = await withVisits([DAY, 1]);
    const names = ['tax.pdf', `${'0'.repeat(32)}.dirscope`, '.dirscope-12ab.part'];
    for (const name of names) {
      fs.writeFileSync(join(scans, name), 'text');
      fs.utimesSync(join(scans, name), 1, 1);
    }

    await store.save((await scanned(root)).tree);
    expect(names.filter((name) => fs.existsSync(join(scans, name)))).toEqual(names.slice(0, 2));
    await store.clear();
    expect(fs.readdirSync(scans)).toEqual(['tax.pdf']);
  });

  test('keeps other roots when one has no room for a second visit', async () => {
    const { root, store, scans } = await withVisits([9 * DAY, 1]);
    const { tree } = await scanned(makeTree(manyFiles(3000)));
    await store.save(tree, undefined, Date.now() - DAY);

    await new VisitStore(scans, { maxBytes: (await store.bytes()) + 100 }).save(tree);
    expect(await store.visitsOf(root)).toHaveLength(1);
  });

  test("takes the first release's scan as the first visit, and leaves it unchanged", async () => {
    const [root, scans] = [makeTree({ logs: { file: 10 } }), makeTree()];
    const file = join(scans, `${rootKeyOf(root)}.dirscope`);
    await writeAtomically(
      file,
      snapshotChunks((await scanned(root)).tree, ROOT, 1_600_000_000_000),
    );
    const bytes = fs.readFileSync(file);
    fill(root, { logs: { file: 25 } });

    const { service, growth } = await openWithGrowth(root, { store: new VisitStore(scans) });
    await eventually(growth).toBe(15);
    const history = () => service.sizeHistory({ path: 'logs' });
    await eventually(async () => (await history()).visits).toHaveLength(2);
    expect((await history()).sizes[0]).toMatchObject({ takenAt: 1_600_000_000_000, size: 10 });
    expect(fs.readFileSync(file)).toEqual(bytes);
  });

  test('makes damaged totals again, and passes over a damaged visit', async () => {
    const { root, store, scans } = await withVisits([9 * DAY, 10], [2 * DAY, 20]);
    const [, firstTotals, lastSnapshot] = fs.readdirSync(scans).sort();
    for (const name of [firstTotals, lastSnapshot]) fs.truncateSync(join(scans, name), 40);

    expect(await store.sizesOf(await store.visitsOf(root), 'logs')).toMatchObject([
      { size: 10 },
      { size: 20 },
    ]);
    await eventually((await openWithGrowth(root, { store })).growth).toBe(990);
  });
});

describe('a session', () => {
  test('has the same baseline at a second look, and takes any other', async () => {
    const { root, store } = await withVisits([7 * DAY, 100], [DAY, 400]);
    for (const visits of [3, 4]) {
      const { growth, close } = await openWithGrowth(root, { store });
      await eventually(growth).toBe(600);
      await eventually(async () => (await store.visitsOf(root)).length).toBe(visits);
      close();
    }

    const { service, growth } = await openWithGrowth(root, { store });
    await service.compare({ visit: (await service.sizeHistory({ path: '' })).visits[0].takenAt });
    await eventually(growth).toBe(900);
    await service.compare({});
    expect(await growth()).toBe(0);
    await expect(service.compare({ visit: 5 })).rejects.toThrow('no longer remembered');
    expect(await service.rootSummaries({ locations: [root, '/none'] })).toMatchObject([
      { latest: { size: 1000 }, earlier: { size: 400 } },
      null,
    ]);
  });

  test('leaves one visit, however often its exclusions change', async () => {
    const { root, store } = await withVisits([DAY, 5]);
    fill(root, { extra: 30 });
    const { service } = await openWithGrowth(root, { store });
    const sizes = async () =>
      (await store.sizesOf(await store.visitsOf(root), '')).map(({ size }) => size);
    await eventually(sizes).toEqual([5, 1030]);

    for (const [glob, size] of [
      ['logs', 30],
      ['extra', 1000],
    ] as const) {
      await service.open({ location: root, rules: { ...RULES, exclude: [glob] }, remember: true });
      await eventually(sizes).toEqual([5, size]);
    }
  });

  test('of a server sees only its own root in a visit, and changes nothing', async () => {
    const { root, store, scans } = await withVisits();
    fill(root, { secret: 5, logs: { file: 10, 'old.key': 7 } });
    await store.save((await scanned(root)).tree, undefined, Date.now() - DAY);
    fill(root, { logs: { file: 30 } });
    for (const path of ['secret', 'logs/old.key']) fs.rmSync(join(root, path));

    const scanOptions = { ...RULES, exclude: ['*.key'] };
    const served = await openServed(join(root, 'logs'), scanOptions);
    const host = { served, scanOptions, store: new VisitStore(scans, { isReadOnly: true }) };
    const { service, growth } = await openWithGrowth(served.location, host);
    await eventually(growth).toBe(20);
    expect((await service.changes({ scope: SCOPE })).changes.map(({ path }) => path)).toEqual([
      'file',
    ]);

    await service.forgetScans();
    expect(await service.rootSummaries({ locations: [root] })).toEqual([null]);
    expect(fs.readdirSync(scans)).toHaveLength(2);
  });
});

describe('the commands', () => {
  test.each([
    ['7d', 900],
    ['36h', 800],
    ['1min', 700],
    ['1y', 900],
  ])('diff --since %s', async (since, growth) => {
    const { root, env } = await withVisits([8 * DAY, 100], [2 * DAY, 200], [HOUR, 300]);
    for (const folder of [root, join(root, 'logs')]) {
      expect(dirscopeJson(['diff', '--since', since, folder], { env }).root.sizeChange).toBe(
        growth,
      );
    }
    expect(
      dirscope(['diff', '--since', since, root], { env }).stderr.includes('No visit is that old'),
    ).toBe(since === '1y');
  });

  test.each([
    ['./file', 0],
    ['logs', 900],
  ])('--exclude %s starts at the root, not at that of the visit', async (glob, growth) => {
    const { root, env } = await withVisits([DAY, 100]);
    const args = ['diff', '--since', '1h', join(root, 'logs'), '--exclude', glob];
    expect(dirscopeJson(args, { env }).root.sizeChange).toBe(growth);
  });

  test('diff says when the old source is the newer one', () => {
    const [root, files] = [makeTree({ file: 1 }), makeTree()];
    const [first, second] = [join(files, 'first'), join(files, 'second')];
    for (const file of [first, second]) dirscope(['save', root, '-o', file]);

    const warns = (...sources: string[]) =>
      dirscope(['diff', ...sources]).stderr.includes('is newer');
    expect([warns(second, first), warns(root, first)]).toEqual([true, true]);
    expect([warns(first, second), warns(first, root), warns(root, root)]).toEqual([
      false,
      false,
      false,
    ]);
  });

  test("diff's table says when it is cut", () => {
    const folders = (size: number) =>
      makeTree(Object.fromEntries(Array.from({ length: 23 }, (_, at) => [`d${at}`, { size }])));
    const args = ['diff', folders(1), folders(2)];
    expect(dirscope(args).stderr).toContain('20 of 23 changes');
    expect(dirscope([...args, '-n', '23']).stderr).toBe('');
  });

  test('remember is quiet, and safe beside others', async () => {
    const { root, store, env } = await withVisits();
    expect(dirscope(['diff', '--since', '1d', root], { env }).stderr).toContain('No visit to');
    expect(dirscope(['remember', root], { env })).toEqual({ status: 0, stdout: '', stderr: '' });

    const start = () =>
      spawn(process.execPath, [CLI, 'remember', root], { env: { ...process.env, ...env } });
    const ends = await Promise.all(Array.from({ length: 6 }, () => once(start(), 'exit')));
    expect(ends.map(([status]) => status)).toEqual([0, 0, 0, 0, 0, 0]);
    for (const visit of await store.visitsOf(root))
      expect((await store.load(visit)).tree.find('logs/file')).toBeDefined();
  });

  test.each([
    [['diff', '.'], 'or one folder with --since'],
    [['diff', '--since', '1d', '.', '.'], 'or one folder with --since'],
    [['diff', '--since', 'soon', '.'], 'must be an age or a date'],
  ])('%j is refused', (args, cause) => {
    expect(dirscope(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
  });
});

test.runIf(isLinux)('one opening leaves one visit, which has its latest totals', async () => {
  const { root, store, scans } = await withVisits([DAY, 5]);
  const options = { host: { store }, request: { remember: true } };
  const { service, remove } = await openForRemoval(root, options);
  const sizes = async () =>
    (await store.sizesOf(await store.visitsOf(root), '')).map(({ size }) => size);
  await eventually(sizes).toEqual([5, 1000]);

  await remove('trash', 'logs');
  await eventually(sizes).toEqual([5, 0]);
  await service.undoLast();
  await Promise.all([service.refresh({ path: '' }), service.refresh({ path: '' })]);
  await eventually(sizes).toEqual([5, 1000]);
  await eventually(() => fs.readdirSync(scans)).toHaveLength(4);
});

test.runIf(isLinux).each([
  ['no trash yet', {}],
  ['an empty trash', { '.local': { share: { Trash: { files: {}, info: {} } } } }],
])('a folder that is trashed inside the root has moved, with %s', async (_, existing) => {
  const home = makeTree({ ...existing, films: { one: 900_000, old: { two: 600_000 } }, kept: 1 });
  const store = new VisitStore(makeTree());
  await store.save((await scanned(home)).tree, undefined, Date.now() - DAY);
  const options = { home, host: { store }, request: { remember: true } };
  const { service, remove, trash, status } = await openForRemoval(home, options);
  await eventually(() => status().baseline).toBeDefined();

  await remove('trash', 'films');
  await eventually(() => status().phase).toBe('done');
  const record = fs.statSync(join(trash, 'info/films.trashinfo')).size;
  const { root, changes } = await service.changes({ scope: SCOPE, isNet: true });

  expect(root.sizeChange).toBe(record);
  expect(changes).toMatchObject([
    { change: 'appeared', sizeChange: record },
    {
      change: 'moved',
      movedFrom: 'films',
      path: '.local/share/Trash/files/films',
      size: 1_500_000,
      sizeChange: 0,
      allocatedChange: 0,
    },
  ]);
});
