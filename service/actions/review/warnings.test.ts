import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { fs } from '../../../native/engine/fs';
import { Flag } from '../../../shared/batch';
import { decodeName } from '../../../shared/names';
import { stubHome } from '../../../test/removal';
import { fill, makeTree } from '../../../test/trees';
import { surveyAbsolute } from '../survey/survey';
import { listedSyncRoots, MarkedSyncRoots } from './sync-roots';
import { createWarnings, syncWarnings } from './warnings';

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

async function warningsOf(...names: string[]): Promise<string[]> {
  const [item] = await surveyAbsolute([join(...names)]);
  return createWarnings()(item);
}

const saying = (...texts: string[]): unknown[] =>
  texts.map((text) => expect.stringContaining(text));

test.each([
  ['.stfolder', 'Syncthing'],
  ['.dropbox.cache', 'Dropbox'],
  ['.sync_0a1b2c3d4e5f.db', 'Nextcloud'],
  ['.tmp.driveupload', 'Google Drive'],
])('a folder with %s warns for itself, what it holds and what holds it', async (marker, name) => {
  const root = makeTree({ outer: { synced: { [marker]: 0, deep: { file: 1 } }, synced2: {} } });

  expect(await warningsOf(root, 'outer/synced/deep/file')).toEqual(saying(`is synced by ${name}`));
  expect(await warningsOf(root, 'outer/synced')).toEqual(saying(`It is synced by ${name}`));
  expect(await warningsOf(root, 'outer')).toEqual(saying(`holds ${join(root, 'outer', 'synced')}`));
  expect(await warningsOf(root, 'outer/synced2')).toEqual([]);
});

test('one warning does not hide another', async () => {
  const { home } = stubHome(makeTree({ Documents: { '.stfolder': {} } }));
  const [item] = await surveyAbsolute([join(home, 'Documents')]);
  const { batch, start } = item.folders[0].listing;
  batch.flags[start] |= Flag.Cloud;

  expect(await createWarnings()(item)).toEqual(
    saying('main folders', 'every device', 'only in the cloud'),
  );
});

test("Dropbox's settings name its folder, and do not make the home a sync root", async () => {
  const { home } = stubHome(makeTree({ Work: { file: 1 }, other: 1 }));
  const accounts = { business: { path: join(home, 'Work') }, personal: { path: 7 } };
  fill(home, { '.dropbox': { 'info.json': JSON.stringify(accounts) } });

  expect(await warningsOf(home, 'Work/file')).toEqual(saying('Dropbox'));
  expect(await warningsOf(home, 'other')).toEqual([]);

  fill(home, { '.dropbox': { 'info.json': '{ damaged' } });
  expect(await warningsOf(home, 'Work/file')).toEqual([]);
});

test.runIf(process.platform === 'linux')('nothing in the trash is synced', async () => {
  const { trash } = stubHome();
  fs.mkdirSync(join(trash, 'files/old/.stfolder'), { recursive: true });
  expect(await warningsOf(trash, 'files/old')).toEqual([]);
});

test('macOS has its sync roots in the Library', async () => {
  const CloudStorage = { 'OneDrive-Personal': {}, '.DS_Store': 1 };
  const home = makeTree({ Library: { CloudStorage, 'Mobile Documents': {} } });

  expect(await listedSyncRoots('darwin', home, {})).toEqual([
    { path: join(home, 'Library/Mobile Documents'), service: 'iCloud Drive' },
    { path: join(home, 'Library/CloudStorage/OneDrive-Personal'), service: 'OneDrive' },
  ]);
  expect(await listedSyncRoots('darwin', makeTree(), {})).toEqual([]);
});

test('macOS marks Documents itself while iCloud Drive syncs it', async () => {
  const home = makeTree({ Documents: { letter: 1 }, Music: {} });
  const path = join(home, 'Documents');
  const marked = new MarkedSyncRoots({ isSyncRoot: async (folder) => decodeName(folder) === path });
  const around = async (name: string) =>
    marked.around((await surveyAbsolute([join(home, name)]))[0]);

  expect(await around('Documents')).toEqual([{ path }]);
  expect(await around('Documents/letter')).toEqual([{ path }]);
  expect(await around('Music')).toEqual([]);
});

test("Windows names OneDrive's folders in the environment, even one that is gone", async () => {
  const home = makeTree({ Firm: {} });
  const environment = { OneDriveCommercial: join(home, 'Firm'), OneDrive: join(home, 'gone') };

  expect(await listedSyncRoots('win32', home, environment)).toEqual([
    { path: join(home, 'Firm'), service: 'OneDrive' },
  ]);
});

test("a sync root is known by both of macOS's paths, and its name is made printable", () => {
  const roots = [{ path: '/Users/me/Cloud', service: 'Bad\u001b[2J' }];
  const [warning] = syncWarnings('/System/Volumes/Data/Users/me/Cloud/file', roots);

  expect(warning).toContain('Bad');
  expect(warning).not.toContain('\u001b');
});

test('the folders above many items are each read once', async () => {
  const root = makeTree({ one: 1, two: 1, three: 1 });
  const items = await surveyAbsolute(['one', 'two', 'three'].map((name) => join(root, name)));
  const readdir = vi.spyOn(fs.promises, 'readdir');

  await Promise.all(items.map(createWarnings()));
  expect(readdir.mock.calls.filter(([path]) => path === root)).toHaveLength(1);
});
