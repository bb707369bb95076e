/** The window's figures, in Electron, with the default settings. */
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { ElectronApplication, Page } from '@playwright/test';
import {
  ANY_CHILD,
  DONE,
  rowAt,
  timeClicks,
  timeExpanding,
  timeOpening,
  timeUntil,
  withApp,
} from './electron';
import { brief, median, medians, note, ROUNDS, target, timed, timedCommand } from './measure';
import { floor, hundredThousand, million, millionInOne } from './trees';

async function benchScan(): Promise<void> {
  const [root, bare] = [await million(), await floor()];
  const times = await medians({
    floor: () => timedCommand([bare, root]),
    'scan in the app': () => withApp((page) => timeOpening(page, root, DONE)),
  });
  target('app ÷ floor', times['scan in the app'] / times.floor, '≤', 1.5);
}

async function benchClicks(): Promise<void> {
  const root = await million();
  const [busy, idle]: number[][] = [[], []];

  for (let round = 0; round < ROUNDS; round++) {
    await withApp(async (page) => {
      await timeOpening(page, root, ANY_CHILD);
      busy.push(...(await timeClicks(page, 'during a scan')));
      await page.locator(DONE).waitFor();
      await page.waitForTimeout(3000);
      idle.push(...(await timeClicks(page, 'idle')));
    });
  }
  note('click on 1,000, idle', `${brief(median(idle))} ms, of ${idle.length} clicks`);
  target(`during a scan, ms, of ${busy.length} clicks`, median(busy), '≤', 50);
  target('during a scan ÷ idle', median(busy) / median(idle), '≤', 2);
}

async function benchLargeFolder(): Promise<void> {
  const { scanDir }: typeof import('../library') = createRequire(__filename)('../out/node');
  const root = await hundredThousand();

  const times = await medians({
    'scanDir of 100,000': () => timed(() => scanDir(join(root, 'files'))),
    'click, as soon as its row shows': () =>
      withApp(async (page) => {
        await timeOpening(page, root, rowAt('files'));
        return timeExpanding(page, 'files');
      }),
    'click, once it is measured': () =>
      withApp(async (page) => {
        await timeOpening(page, root, DONE);
        return timeExpanding(page, 'files');
      }),
  });
  target(
    'earliest click ÷ scanDir',
    times['click, as soon as its row shows'] / times['scanDir of 100,000'],
    '≤',
    1.5,
  );
}

/** Scrolls, drags the scrollbar, presses End, toggles a sibling, selects and sorts. */
async function exercise(
  page: Page,
  app: ElectronApplication,
  root: string,
  folder: string,
  sibling: string,
) {
  await timeOpening(page, root, DONE);
  await timeExpanding(page, folder);
  await page.waitForTimeout(3000);
  await page.evaluate(`
    window.longTasks = [];
    new PerformanceObserver((list) => longTasks.push(...list.getEntries().map((task) => task.duration)))
      .observe({ type: 'longtask' });`);

  const {
    x = 0,
    y = 0,
    width = 0,
    height = 0,
  } = (await page.locator('.scroller').boundingBox()) ?? {};
  const pause = (): Promise<void> => page.waitForTimeout(150);

  await page.mouse.move(x + width - 6, y + 10);
  await page.mouse.down();
  await page.mouse.move(x + width - 6, y + height - 60, { steps: 40 });
  await page.mouse.up();
  await page.mouse.move(x + 200, y + 100);
  for (let turn = 0; turn < 40; turn++) await page.mouse.wheel(0, -300);

  await page.mouse.click(x + 200, y + 100);
  for (const key of ['End', 'Shift+PageUp', 'Home']) await page.keyboard.press(key).then(pause);
  for (let turn = 0; turn < 4; turn++)
    await page.locator(rowAt(sibling)).dispatchEvent('click').then(pause);
  await page.getByRole('button', { name: /^Sort by Modified/ }).click();
  await page.waitForTimeout(1500);

  const metrics = await app.evaluate((electron) => electron.app.getAppMetrics());
  const kibibytes = metrics.find(({ type }) => type === 'Tab')?.memory.workingSetSize ?? Number.NaN;
  return {
    longTasks: await page.evaluate<number[]>('longTasks'),
    megabytes: (kibibytes * 1024) / 1e6,
  };
}

async function benchMillionRows(): Promise<void> {
  const [huge, small] = [await millionInOne(), join(await million(), 'usr0')];
  const longTasks: number[] = [];

  const memory = await medians(
    {
      'renderer, a small tree': async () =>
        (await withApp((page, app) => exercise(page, app, small, 'lib', 'etc'))).megabytes,
      'renderer, 1,000,000 rows': async () => {
        const result = await withApp((page, app) =>
          exercise(page, app, huge, 'files', 'a sibling'),
        );
        longTasks.push(...result.longTasks);
        return result.megabytes;
      },
    },
    'MB',
  );
  target(
    'renderer memory ratio',
    memory['renderer, 1,000,000 rows'] / memory['renderer, a small tree'],
    '≤',
    1.5,
  );
  target(`tasks over 50 ms ${longTasks.map(Math.round).join(' ')}`, longTasks.length, '≤', 0);
}

async function benchChange(): Promise<void> {
  const root = await million();
  const added = join(root, 'a new folder');

  await withApp(async (page) => {
    await timeOpening(page, root, DONE);
    await page.waitForTimeout(4000);

    const times = await medians({
      async 'a change to its row'() {
        const shown = timeUntil(page, '', rowAt('a new folder'));
        fs.mkdirSync(added);
        const time = await shown.finally(() => fs.rmdirSync(added));
        await page.waitForTimeout(1500);
        return time;
      },
    });
    target('a change to its row, ms', times['a change to its row'], '≤', 1000);
  });
}

export async function benchWindow(): Promise<void> {
  await benchScan();
  await benchClicks();
  await benchLargeFolder();
  await benchMillionRows();
  await benchChange();
}
