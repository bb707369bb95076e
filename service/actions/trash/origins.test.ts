import fs from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openServed } from '../../../cli/serve/served';
import { eventually } from '../../../test/live';
import { canMount, tmpfs } from '../../../test/mounts';
import { openForRemoval, stubHome } from '../../../test/removal';
import { openSession, RULES, VIEW } from '../../../test/session';
import { binRecord, trashInfo } from '../../../test/trash-records';
import { fill, makeTree, manyFiles, shell } from '../../../test/trees';
import { isLinux } from '../../../test/truth';

const FILES = '.local/share/Trash/files';

async function originsIn({ rows }, view: object) {
  const labelled = (await rows(view)).filter(({ origin }) => origin);
  return Object.fromEntries(labelled.map(({ name, origin }) => [name, origin]));
}

function homeWithTrash(names: string[]) {
  const { home, trash } = stubHome();
  fill(trash, {
    files: Object.fromEntries(names.map((name) => [name, 1])),
    info: Object.fromEntries(names.map((name) => [`${name}.trashinfo`, trashInfo(`/old/${name}`)])),
  });
  return { home, trash };
}

describe.runIf(isLinux)('where an entry of a trash came from', () => {
  test('shows in the tree, a search and the details, and follows the trash', async () => {
    const home = makeTree({ a: { note: 1, dir: { files: { inner: 1 } } }, b: { note: 2 } });
    const session = await openForRemoval(home, { home });
    const { service, remove } = session;
    await remove('trash', 'a/note', 'a/dir');

    const both = { note: join(home, 'a/note'), dir: join(home, 'a/dir') };
    await eventually(() => originsIn(session, { root: FILES })).toEqual(both);
    expect(await originsIn(session, { search: 'note' })).toEqual({ note: both.note });
    expect(await service.details({ path: `${FILES}/dir` })).toMatchObject({ origin: both.dir });
    expect((await service.details({ path: `${FILES}/dir/files/inner` })).origin).toBeUndefined();

    await service.undoLast();
    await remove('trash', 'b/note');
    await eventually(() => originsIn(session, { root: FILES })).toEqual({
      note: join(home, 'b/note'),
    });
  });

  test('is read after the rows are sent, once, and only for those rows', async () => {
    const { trash } = homeWithTrash(Object.keys(manyFiles(200)));
    const { service, status } = await openSession(join(trash, 'files'));
    await eventually(() => status().phase).toBe('done');
    const open = vi.spyOn(fs.promises, 'open');
    onTestFinished(() => open.mockRestore());
    const shown = async () => {
      const { rows } = await service.rows({ view: VIEW, start: 50, count: 10, holdOrder: false });
      return rows.filter(({ origin }) => origin).length;
    };

    expect([await shown(), open.mock.calls.length]).toEqual([0, 0]);
    await eventually(shown).toBe(10);
    expect(open).toHaveBeenCalledTimes(10);
  });

  test('is not read from outside a served folder', async () => {
    const { trash } = homeWithTrash(['note']);
    async function originServed(location: string, path: string) {
      const served = await openServed(location, RULES);
      const { service, status } = await openSession(location, { served });
      await eventually(() => status().phase).toBe('done');
      return (await service.details({ path })).origin;
    }

    expect(await originServed(trash, 'files/note')).toBe('/old/note');
    expect(await originServed(join(trash, 'files'), 'note')).toBeUndefined();

    const outside = makeTree();
    shell(trash, `mv info ${outside}; ln -s ${outside}/info info`);
    expect(await originServed(trash, 'files/note')).toBeUndefined();
  });

  test("comes from the journal in a trash like macOS's, from which Undo works", async () => {
    const root = makeTree({ '.Trash': { theirs: 1 }, docs: { café: 1, report: 2 } });
    async function trash(path: string) {
      const place = join(root, '.Trash', `${basename(path)} 10.15.00`);
      fs.renameSync(path, place);
      return place;
    }
    const session = await openForRemoval(root, { host: { fileActions: { trash } } });

    expect(await session.remove('trash', 'docs/café', 'docs/report')).toMatchObject({
      canUndo: true,
    });
    await eventually(() => originsIn(session, { root: '.Trash' })).toEqual({
      'café 10.15.00': join(root, 'docs/café'),
      'report 10.15.00': join(root, 'docs/report'),
    });
    expect((await session.service.undoLast()).restored).toHaveLength(2);
    expect(fs.readdirSync(join(root, '.Trash'))).toEqual(['theirs']);
  });

  test.runIf(canMount)("shows for a drive's Recycle Bin, also on another system", async () => {
    const record = (path: string, version: number) => (file: string) =>
      fs.writeFileSync(file, binRecord(path, version));
    const drive = fill(tmpfs(join(makeTree(), 'drive')), {
      '$RECYCLE.BIN': {
        ...{ '$R1.pdf': 1, '$I1.pdf': record('E:\\a.pdf', 1) },
        'S-1-5-21-7': { $R2: { $R3: 1, $I3: record('E:\\no', 2) }, $I2: record('E:\\Photos', 2) },
      },
    });
    const session = await openSession(drive);

    await eventually(() => originsIn(session, { search: '$R' })).toEqual({
      '$R1.pdf': 'E:\\a.pdf',
      $R2: 'E:\\Photos',
    });
  });
});
