/**
 * Tests of what Windows tells before and after trashing. They write to the registry, so they are
 * only for the Wine prefix in which native/test/backends.test.ts runs them.
 */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { type TestContext, test } from 'node:test';
import { engine } from '../../../native/backends/chosen';
import { encodeName } from '../../../shared/names';
import { fill, type Spec } from '../../../test/trees';
import { createWarnings } from '../review/warnings';
import { surveyAbsolute } from '../survey/survey';
import { isLocked } from './locks';
import { recycleBinWarning } from './recycle-bin';

const WINDOWS = 'Software\\Microsoft\\Windows\\CurrentVersion';
/** Wine makes a volume's id from its drive letter. */
const BIN_OF_C = `HKCU\\${WINDOWS}\\Explorer\\BitBucket\\Volume\\{00000000-0000-0000-0000-000000000043}`;
const POLICIES = `HKCU\\${WINDOWS}\\Policies\\Explorer`;

function folderWith(context: TestContext, spec: Spec): string {
  const folder = fill(fs.mkdtempSync('C:\\trashed'), spec);
  context.after(() => fs.rmSync(folder, { recursive: true }));
  return folder;
}

/** Sets a value of the registry until the test ends. */
function register(context: TestContext, key: string, name: string, value: string | number): void {
  const reg = (...args: string[]): unknown =>
    execFileSync('reg', [...args, '/v', name, '/f'], { stdio: 'ignore' });

  reg('add', key, '/t', typeof value === 'number' ? 'REG_DWORD' : 'REG_SZ', '/d', String(value));
  context.after(() => reg('delete', key));
}

test("the Recycle Bin's limit comes from the volume's settings", async (context) => {
  const items = await surveyAbsolute([folderWith(context, { large: 3 * 2 ** 20 })]);
  assert.equal(await recycleBinWarning(items), undefined);

  register(context, BIN_OF_C, 'MaxCapacity', 2);
  assert.match((await recycleBinWarning(items)) ?? '', /on C:\\ is too small/);

  register(context, BIN_OF_C, 'NukeOnDelete', 1);
  assert.match((await recycleBinWarning(items)) ?? '', /turned off/);
});

test('a policy limits the Recycle Bin, or turns it off', async (context) => {
  const facts = () => engine().backend.freeing.volumeFacts(encodeName('C:\\'));
  const { blocks, bsize } = fs.statfsSync('C:\\');

  register(context, POLICIES, 'RecycleBinSize', 50);
  const share = ((await facts()).recycleBinPolicyLimit ?? 0) / (blocks * bsize);
  assert.equal(share.toFixed(2), '0.50');

  register(context, POLICIES, 'NoRecycleFiles', 1);
  assert.equal((await facts()).recycleBinPolicyLimit, 0);
});

test('a registered sync root is known, in any case', async (context) => {
  const root = folderWith(context, { Wölkchen: { file: 1 }, other: 1 });
  const account = `HKLM\\${WINDOWS}\\Explorer\\SyncRootManager\\Nimbus!S-1-5-21-1!me`;
  register(context, `${account}\\UserSyncRoots`, 'S-1-5-21-1', join(root, 'WÖLKCHEN'));

  const items = await surveyAbsolute([join(root, 'Wölkchen/file'), join(root, 'other')]);
  assert.deepEqual(await Promise.all(items.map(createWarnings())), [
    ['It is synced by Nimbus, so it goes on every device.'],
    [],
  ]);
});

test('a folder is locked for as long as a file in it is open', async (context) => {
  const root = folderWith(context, { sub: { report: 1, readOnly: 1 } });
  fs.chmodSync(join(root, 'sub/readOnly'), 0o444);
  const [item] = await surveyAbsolute([root]);

  const descriptor = fs.openSync(join(root, 'sub/report'), 'r');
  const wasLocked = await isLocked(item);
  fs.closeSync(descriptor);

  assert.equal(wasLocked, true);
  assert.equal(await isLocked(item), false);
  fs.chmodSync(join(root, 'sub/readOnly'), 0o644);
});
