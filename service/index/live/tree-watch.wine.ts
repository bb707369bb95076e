/**
 * Tests of the native tree watcher and the service above it, for Windows Node.
 * native/test/backends.test.ts bundles this file and runs it under Wine, with the drives that
 * native/test/wine.ts sets up.
 */
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { type TestContext, test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { watchTree } from '../../../native/backends/tree-watcher';
import type { Status } from '../../../shared/contract';
import { fill } from '../../../test/trees';
import { Session } from '../../session/session';
import { Rechecks } from './rechecks';

async function until(isSo: () => unknown): Promise<void> {
  for (let tries = 0; !(await isSo()); tries++) {
    assert.ok(tries < 1500, `Never so: ${isSo}`);
    await setTimeout(20);
  }
}

/** Gathers what a watcher reports. It takes only when woken, as the service does. */
function watch(context: TestContext, root: string) {
  const folders = new Set<string>();
  const watcher = watchTree(root, () => {
    for (const folder of watcher?.take().folders ?? []) folders.add(folder);
  });
  assert.ok(watcher);
  context.after(() => watcher.close());
  return { watcher, folders };
}

/**
 * Makes a folder, watches it, and starts with no change noted. Wine follows a subfolder only once it
 * has been opened during a watch, so each is listed.
 */
async function watchNew(context: TestContext, subfolders: string[], drive = 'C:\\') {
  const above = fs.mkdtempSync(join(drive, 'above'));
  const root = join(above, 'The Root');
  for (const path of subfolders) fs.mkdirSync(join(root, path), { recursive: true });

  const watching = watch(context, root);
  await until(() => {
    fs.readdirSync(above, { recursive: true });
    fs.writeFileSync(join(root, 'first'), '');
    return watching.folders.has('');
  });

  /** The folders reported so far. Records come in order, so a change of its own marks the end. */
  let marks = 0;
  async function reported(): Promise<string[]> {
    const mark = `mark${marks++}`;
    fs.writeFileSync(join(root, mark, 'file'), '');
    await until(() => watching.folders.has(mark));

    const found = [...watching.folders].filter((path) => !path.startsWith('mark'));
    watching.folders.clear();
    return found.sort();
  }

  for (const mark of ['mark0', 'mark1', 'mark2']) {
    fs.mkdirSync(join(root, mark));
    fs.readdirSync(join(root, mark));
  }
  await reported();
  return { ...watching, above, root, reported };
}

/** With the pass over watched folders turned off, only an event can bring their changes in. */
async function openSession(context: TestContext, location: string) {
  context.mock.method(Rechecks.prototype, 'noteChange', () => {});
  const rules = { exclude: [], crossMounts: false };
  const session = new Session({ scanOptions: rules, chooseDestination: async () => undefined });
  const news: Status[] = [];
  session.window = {
    changed: (status) => void news.push(status),
    notice() {},
    ask: async () => undefined,
    withdrawQuestion() {},
    download() {},
    settingsChanged() {},
  };
  context.after(() => session.close());
  await session.handlers.open({ location, rules });

  const sort = { column: 'name', descending: false } as const;
  const view = { root: '', measure: 'size', sort, showHidden: true } as const;
  async function total() {
    const { rows } = await session.handlers.rows({ view, start: 0, count: 1, holdOrder: false });
    return rows[0].error?.code ?? rows[0].size;
  }
  return { total, status: () => news.at(-1) };
}

test('a deep change is reported by its folder, and one outside the root is not', async (context) => {
  const { watcher, above, root, reported } = await watchNew(context, ['a/b/日本😀', 'c']);
  assert.equal(watcher.isReliable, true);

  fill(root, { 'a/b/日本😀/file': 5 });
  fill(above, { 'The Root 2': { c: { file: 1 } } });
  assert.deepEqual(await reported(), ['a/b/日本😀']);

  fs.renameSync(join(root, 'a/b/日本😀/file'), join(root, 'c/file'));
  assert.deepEqual(await reported(), ['a/b/日本😀', 'c']);
});

test('reading causes no event', async (context) => {
  const { root, reported } = await watchNew(context, ['a/b']);
  fill(root, { 'a/b/file': 5 });
  await reported();

  fs.readdirSync(root, { recursive: true });
  fs.readFileSync(join(root, 'a/b/file'));
  assert.deepEqual(await reported(), []);
});

test('the root may be given in another case, or be the top of its drive', async (context) => {
  const { root } = await watchNew(context, ['Inner']);
  const [upper, top] = [watch(context, root.toUpperCase()), watch(context, 'C:\\')];
  await until(() => upper.watcher.isReliable && top.watcher.isReliable);

  fill(root, { 'Inner/file': 1 });
  await until(() => upper.folders.has('Inner'));
  await until(() => top.folders.has(`${root.slice(3).replaceAll('\\', '/')}/Inner`));
});

test('a rename of a folder above the root is a change of the root', async (context) => {
  const { above, folders } = await watchNew(context, ['a']);
  fs.renameSync(above, `${above} renamed`);
  await until(() => folders.size > 0);
  assert.deepEqual([...folders], ['']);
});

test('a closed watcher reports nothing more', async (context) => {
  const { root, reported } = await watchNew(context, ['a']);
  const { watcher, folders } = watch(context, root);
  await until(() => watcher.isReliable);
  watcher.close();

  fill(root, { 'a/file': 1 });
  assert.deepEqual(await reported(), ['a']);
  assert.deepEqual([watcher.isReliable, [...folders, ...watcher.take().folders]], [false, []]);
});

test('a name that looks like a short one is looked up, and kept', async (context) => {
  const { root, reported } = await watchNew(context, ['REAL~1/b']);
  fill(root, { 'REAL~1/b/file': 1 });
  assert.deepEqual(await reported(), ['REAL~1/b']);
});

test('a second internal disk is trusted too', async (context) => {
  const { watcher } = await watchNew(context, ['a'], 'H:\\');
  assert.equal(watcher.isReliable, true);
});

test('a network drive gives hints', async (context) => {
  const { watcher, root, reported } = await watchNew(context, ['a/b'], 'N:\\');
  fill(root, { 'a/b/file': 1 });
  assert.deepEqual(await reported(), ['a/b']);
  assert.equal(watcher.isReliable, false);
});

test('the service follows a deep change, and a root that goes and comes back', async (context) => {
  const { root } = await watchNew(context, ['a/b/c/d/e/f']);
  fill(root, { 'a/b/c/d/e/f/file': 1 });
  const { total, status } = await openSession(context, root);
  await until(() => status()?.phase === 'done' && status()?.asOf === undefined);
  assert.equal(await total(), 1);

  fill(root, { 'a/b/c/d/e/f/file': 5000 });
  await until(async () => (await total()) === 5000);
  assert.equal(status()?.asOf, undefined);

  fs.renameSync(root, `${root} renamed`);
  await until(async () => (await total()) === 'ENOENT');
  fs.renameSync(`${root} renamed`, root);
  await until(async () => (await total()) === 5000);
});

test('a removable drive is not watched, and the service re-checks it', async (context) => {
  const root = fill(fs.mkdtempSync('R:\\root'), { a: { b: { file: 1 } } });
  const { watcher, folders } = watch(context, root);
  const { total, status } = await openSession(context, root);
  await until(async () => status()?.phase === 'done' && (await total()) === 1);

  fill(root, { top: 20, 'a/b/file': 300 });
  await until(async () => (await total()) === 320);
  assert.equal(typeof status()?.asOf, 'number');
  assert.deepEqual([watcher.isReliable, [...folders]], [false, []]);
});
