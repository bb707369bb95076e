/**
 * Tests of the Recycle Bin and Undo for Windows Node. native/test/backends.test.ts runs them under Wine,
 * with STAND_IN as the path of the library that native/test/windows/file_operation.cc builds.
 */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, type TestContext, test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { moveWithoutReplacing } from '../../../native/backends/renaming';
import type { RemovalKind } from '../../../shared/freeing';
import { fill, type Spec } from '../../../test/trees';
import { Session } from '../../session/session';
import type { DesktopActions } from '../file-actions';
import { systemTrash } from './system-trash';

const BIN = 'C:\\$Recycle.Bin\\S-1-5-21-0-0-0-1000';
const SERVER = 'HKCR\\CLSID\\{3AD05575-8857-4850-9277-11B85BDB8E09}\\InprocServer32';
const RULES = { exclude: [], crossMounts: false };

const namesIn = (folder: string): string[] => fs.readdirSync(folder).sort();

function folderWith(context: TestContext, spec: Spec): string {
  const folder = fill(fs.mkdtempSync('C:\\undone'), spec);
  fs.mkdirSync(BIN, { recursive: true });
  context.after(() => {
    for (const path of [folder, BIN]) fs.rmSync(path, { recursive: true });
  });
  return folder;
}

async function open(context: TestContext, location: string) {
  const trash = systemTrash(() => Promise.reject(new Error('The addon has its own call.')));
  const fileActions = { trash } as DesktopActions;
  const chooseDestination = async () => undefined;
  const session = new Session({ scanOptions: RULES, fileActions, chooseDestination });
  context.after(() => session.close());
  const service = session.handlers;
  await service.open({ location, rules: RULES, watch: false });
  while (session.workspaceOf().status().phase !== 'done') await setTimeout(20);

  const review = (kind: RemovalKind, ...paths: string[]) =>
    service.review({ kind, root: '', paths });
  const remove = async (kind: RemovalKind, ...paths: string[]) =>
    (await service.remove(await review(kind, ...paths))).outcome ?? assert.fail('It asked again.');
  return { service, review, remove };
}

test('a rename replaces nothing, in any case', async (context) => {
  const root = folderWith(context, { file: 'new', folder: {}, Taken: 'old' });

  for (const name of ['file', 'folder']) {
    await assert.rejects(moveWithoutReplacing(join(root, name), join(root, 'taken')), {
      code: 'EEXIST',
    });
    await moveWithoutReplacing(join(root, name), join(root, `größe ${name}`));
  }
  assert.deepEqual(namesIn(root), ['Taken', 'größe file', 'größe folder']);
});

test("Wine's own shell cannot recycle, so the file stays", async (context) => {
  const root = folderWith(context, { file: 1 });
  const { failures, deletableCount } = await (await open(context, root)).remove('trash', 'file');

  assert.deepEqual([failures[0].code, deletableCount, namesIn(root)], ['ENOTRASH', 1, ['file']]);
});

describe('with a stand-in for the shell', () => {
  const serveFrom = (library: string): unknown =>
    execFileSync('reg', ['add', SERVER, '/ve', '/d', library, '/f'], { stdio: 'ignore' });
  before(() => serveFrom(process.env.STAND_IN ?? ''));
  after(() => serveFrom('C:\\windows\\system32\\shell32.dll'));

  test('Undo puts back, makes missing folders, and takes the records away', async (context) => {
    const root = folderWith(context, { a: { b: { 'größe.txt': 'text' } }, folder: { inner: 1 } });
    const { service, remove } = await open(context, root);

    assert.equal((await remove('trash', 'a/b/größe.txt', 'folder')).canUndo, true);
    assert.equal(namesIn(BIN).length, 4);
    const [{ items }] = (await service.pastJobs({ count: 1, itemCount: 9 })).jobs;
    assert.ok(items.every(({ to }) => to?.startsWith(`${BIN}\\$R`)));
    fs.rmSync(join(root, 'a'), { recursive: true });

    assert.deepEqual((await service.undoLast(undefined)).failures, []);
    assert.equal(fs.readFileSync(join(root, 'a/b/größe.txt'), 'utf8'), 'text');
    assert.deepEqual([namesIn(join(root, 'folder')), namesIn(BIN)], [['inner'], []]);
  });

  test('Undo replaces nothing', async (context) => {
    const root = folderWith(context, { file: 'old' });
    const { service, remove } = await open(context, root);
    await remove('trash', 'file');
    fill(root, { FILE: 'new' });

    assert.equal((await service.undoLast(undefined)).failures[0].code, 'EEXIST');
    assert.deepEqual(
      [fs.readFileSync(join(root, 'file'), 'utf8'), namesIn(BIN).length],
      ['new', 2],
    );
  });

  test('a place that is not told is found from the records', async (context) => {
    const root = folderWith(context, { untold: 'first' });
    const { service, remove } = await open(context, root);
    await remove('trash', 'untold');
    fill(root, { untold: 'the second' });

    assert.equal((await remove('trash', 'untold')).canUndo, true);
    await service.undoLast(undefined);
    assert.equal(fs.readFileSync(join(root, 'untold'), 'utf8'), 'the second');
  });

  test('what the bin cannot take is not destroyed', async (context) => {
    const root = folderWith(context, { oversized: 1 });
    const { failures } = await (await open(context, root)).remove('trash', 'oversized');

    assert.deepEqual([failures[0].code, namesIn(root)], ['ENOTRASH', ['oversized']]);
  });

  test('a file that is in use is no reason to delete for good', async (context) => {
    const root = folderWith(context, { report: 1 });
    const { remove } = await open(context, root);
    // libuv's UV_FS_O_EXLOCK: shared with no other program.
    const descriptor = fs.openSync(join(root, 'report'), 0x1000_0000);

    const outcome = await remove('trash', 'report').finally(() => fs.closeSync(descriptor));
    assert.deepEqual([outcome.failures[0].code, outcome.deletableCount], ['EBUSY', 0]);
  });

  test('the details and the review say where an entry of the bin came from', async (context) => {
    const root = folderWith(context, { 'report.pdf': 1 });
    await (await open(context, root)).remove('trash', 'report.pdf');
    const { service, review } = await open(context, BIN);
    const path = namesIn(BIN)[1];

    assert.equal((await service.details({ path })).origin, join(root, 'report.pdf'));
    assert.equal((await review('delete', path)).items[0].origin, join(root, 'report.pdf'));
  });
});
