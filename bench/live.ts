/** What following the disk costs: in the app on the million, and in the index alone. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { ElectronApplication, Page } from '@playwright/test';
import { DONE, megabytesOf, rowAt, timeOpening, timeUntil, withApp } from './electron';
import { childRunner } from './engine';
import { brief, medians, note, target } from './measure';
import { million } from './trees';

const IDLE_SECONDS = 120;
const STORM_MINUTES = Number(process.env.STORM_MINUTES ?? 10);

/** Time for the scan to be remembered, and for the watches to be put in place. */
const AFTER_SCAN_MS = 15_000;

/** Makes 1,000 new files a second in 20 folders, and removes each after ten seconds. */
const WRITER = `
  const [top] = process.argv.slice(1);
  const pathOf = (number) => top + '/d' + (number % 20) + '/file' + number;
  for (let number = 0; number < 20; number++) fs.mkdirSync(top + '/d' + number, { recursive: true });

  const started = Date.now();
  let written = 0;
  setInterval(() => {
    for (; written < Date.now() - started; written++) {
      fs.writeFileSync(pathOf(written), 'x'.repeat(Math.random() * 8000));
      if (written >= 10000) fs.unlinkSync(pathOf(written - 10000));
    }
  }, 10);`;

/** The CPU time that all of the app's processes use meanwhile, in percent of one core. */
async function loadOver(app: ElectronApplication, seconds: number): Promise<number> {
  const metrics = await app.evaluate((electron) => electron.app.getAppMetrics());

  // Fields 14 and 15 are the user and system time, in hundredths of a second.
  const ticks = (): number =>
    metrics.reduce((sum, { pid }) => {
      const fields = fs.readFileSync(`/proc/${pid}/stat`, 'latin1').split(') ')[1].split(' ');
      return sum + Number(fields[11]) + Number(fields[12]);
    }, 0);

  const before = ticks();
  await setTimeout(seconds * 1000);
  return (ticks() - before) / seconds;
}

async function timeDeepChange(page: Page, file: string): Promise<number> {
  const total = `${rowAt('')} .total.final`;
  const before = await page.locator(total).getAttribute('data-bytes');
  const shown = timeUntil(page, '', `${total}:not([data-bytes="${before}"])`);
  fs.appendFileSync(file, Buffer.alloc(100_000, 1));

  const time = await shown;
  await setTimeout(1500);
  return time;
}

async function benchStorm(page: Page, app: ElectronApplication, folder: string): Promise<void> {
  const writer = spawn(process.execPath, ['-e', WRITER, folder], { stdio: 'inherit' });
  const loads: number[] = [];
  const memory: number[] = [];

  try {
    for (let minute = 0; minute < STORM_MINUTES; minute++) {
      loads.push(await loadOver(app, 60));
      memory.push(await megabytesOf(app));

      // An app that has stopped following the writer would be cheap too.
      const total = page.locator(`${rowAt('')} .total`);
      const before = await total.getAttribute('data-bytes');
      await page
        .locator(`${rowAt('')} .total:not([data-bytes="${before}"])`)
        .waitFor({ timeout: 5000 });
    }
  } finally {
    writer.kill();
    await once(writer, 'exit');
  }

  note('CPU in each minute, %', loads.map(brief).join(' '));
  note('memory after each minute, MB', memory.map(brief).join(' '));
  target(
    'beside the writer, % of a core',
    loads.reduce((sum, load) => sum + load) / loads.length,
    '≤',
    15,
  );
  target('memory, last minute ÷ first', memory[memory.length - 1] / memory[0], '≤', 1.05);
}

async function benchFollowing(root: string): Promise<void> {
  const scratch = join(root, 'usr0/scratch');
  const deep = join(scratch, 'a/b/c/d');
  fs.mkdirSync(deep, { recursive: true });

  await withApp(async (page, app) => {
    await timeOpening(page, root, DONE);
    await setTimeout(AFTER_SCAN_MS);
    target('idle, % of a core', await loadOver(app, IDLE_SECONDS), '≤', 1);

    const { change } = await medians({ change: () => timeDeepChange(page, join(deep, 'file')) });
    target('six closed levels down, to the total, ms', change, '≤', 2000);
    await benchStorm(page, app, deep);
  }).finally(() => fs.rmSync(scratch, { recursive: true }));
}

export async function benchLive(): Promise<void> {
  const child = await childRunner();
  for (const kind of ['pairs', 'windows']) {
    const { update } = await medians({ update: () => child('links', kind).milliseconds });
    target(`one folder among a million links (${kind}), ms`, update, '≤', 10);
  }

  const root = await million();
  const scan = (watchChanges: boolean) => (): Promise<number> =>
    withApp((page) => timeOpening(page, root, DONE), { settings: { watchChanges } });
  const times = await medians({ 'scan, watching': scan(true), 'scan, not watching': scan(false) });
  target(
    'watching ÷ not watching',
    times['scan, watching'] / times['scan, not watching'],
    '≤',
    1.05,
  );

  await benchFollowing(root);
}
