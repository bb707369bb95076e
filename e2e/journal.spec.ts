/** The History list, an interrupted job, and closing the window during a job. */
import fs from 'node:fs';
import { join } from 'node:path';
import { killJob } from '../test/kill-job';
import { makeTree, manyFiles } from '../test/trees';
import { isLinux } from '../test/truth';
import { expect, test } from './app';

test.skip(!isLinux, "needs a trash of the test's own");

const namesIn = (folder: string) => fs.readdirSync(folder).sort();
const envFor = (home: string) => ({ HOME: home, XDG_DATA_HOME: join(home, '.local/share') });

test('after a kill, the job is finished, and History puts back one line @desktop', async ({
  launch,
}) => {
  const [root, home, data] = [makeTree({ a: 1, b: 2, c: 3, stays: 4 }), makeTree(), makeTree()];
  const request = { kind: 'trash', root: '', paths: ['a', 'b', 'c'] };
  killJob(home, { location: root, journal: join(data, 'journal'), request, step: 2 });

  const app = await launch(undefined, { data, env: envFor(home) });
  await expect(app.page.getByRole('alert')).toContainText(
    /while moving 3 items to the trash .* finished 1, with 2 of 3 files/,
  );
  await app.button('Finish…').click();
  await app.dialog.getByRole('button', { name: 'Move to Trash' }).click();
  await app.expectRows(['stays']);

  await app.press('Mod+y');
  await expect(app.dialog.getByRole('heading', { level: 3 })).toHaveText([
    'Moved 2 items to the trash',
    'Moved 1 item to the trash',
  ]);
  await app.button('Put back a').click();
  await expect(app.dialog.getByRole('listitem').last()).toContainText('Was put back');
  expect(namesIn(root)).toEqual(['a', 'stays']);
});

test('closing the window during a job asks first @desktop @slow', async ({ launch }) => {
  const [root, data] = [makeTree(manyFiles(9000)), makeTree()];
  const app = await launch(root, { data, env: envFor(makeTree()) });
  const { electron } = app.runtime;
  await app.measured();

  const closeAndAnswer = (response: number) =>
    electron.evaluate(({ BrowserWindow, dialog }, response) => {
      let question: string | undefined;
      dialog.showMessageBox = async (_, { message }) => {
        question = message;
        return { response };
      };
      BrowserWindow.getAllWindows()[0].close();
      return new Promise((resolve) => setTimeout(() => resolve(question), 0));
    }, response);

  await app.click('file1');
  await app.press('Mod+a', 'Delete');
  await app.dialog.getByRole('button', { name: 'Move to Trash' }).click();
  await expect(app.dialog).toContainText(/[1-9][\d,]* of 9,000/);
  expect(await closeAndAnswer(0)).toMatch(/still working/);
  await expect(app.dialog).toContainText('of 9,000');

  await Promise.all([electron.waitForEvent('close'), closeAndAnswer(1).catch(() => {})]);
  expect(namesIn(root).length).toBeGreaterThan(0);
  expect(namesIn(join(data, 'journal'))).toEqual([expect.stringMatching(/\.jsonl$/), 'reserve']);
});
