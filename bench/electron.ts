/** Running the desktop app, and timing things within its page. */
import fs from 'node:fs';
import { join } from 'node:path';
import { _electron, type ElectronApplication, type Page } from '@playwright/test';
import type { Settings } from '../shared/settings';
import { PROJECT } from './measure';
import { HOME, THOUSANDS } from './trees';

export const SWITCHES = process.getuid?.() === 0 ? ['--no-sandbox'] : [];

/** With a new data folder, so that no scan is remembered. */
export function freshEnvironment(settings: Partial<Settings> = {}): Record<string, string> {
  const data = join(HOME, 'data');
  fs.rmSync(data, { recursive: true, force: true });
  fs.mkdirSync(data, { recursive: true });
  fs.writeFileSync(join(data, 'settings.json'), JSON.stringify(settings));
  return { ...(process.env as Record<string, string>), DIRSCOPE_DATA: data };
}

export async function withApp<Result>(
  use: (page: Page, app: ElectronApplication) => Promise<Result>,
  { project = PROJECT, settings }: { project?: string; settings?: Partial<Settings> } = {},
): Promise<Result> {
  const args = ['-r', join(PROJECT, 'e2e/old-node.cjs'), project, ...SWITCHES];
  const app = await _electron.launch({ args, env: freshEnvironment(settings) });
  try {
    const page = await app.firstWindow();
    await page.getByText('Places').waitFor();
    await page.waitForTimeout(500);
    return await use(page, app);
  } finally {
    await app.close();
  }
}

/** The memory of all of the app's processes, with each shared page counted once. */
export async function megabytesOf(app: ElectronApplication): Promise<number> {
  const metrics = await app.evaluate((electron) => electron.app.getAppMetrics());
  const kibibytes = metrics.map(({ pid }) => {
    return Number(
      /^Pss: +(\d+)/m.exec(fs.readFileSync(`/proc/${pid}/smaps_rollup`, 'latin1'))?.[1],
    );
  });
  return (kibibytes.reduce((sum, one) => sum + one) * 1024) / 1e6;
}

export const DONE = '[data-phase=done]';
export const ANY_CHILD = '[role=treeitem][aria-level="2"]';
export const rowAt = (path: string): string => `[role=treeitem][data-path="${path}"]`;
const rowsIn = (path: string): string => `[role=treeitem][data-path^="${path}/"]`;

/** Milliseconds from a script's start until the frame that shows a selector has been painted. */
export function timeUntil(page: Page, script: string, selector: string): Promise<number> {
  return page.evaluate(`new Promise((resolve) => {
    const started = performance.now();
    const observer = new MutationObserver(() => {
      if (!document.querySelector(${JSON.stringify(selector)})) return;
      observer.disconnect();
      requestAnimationFrame(() => {
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = () => resolve(performance.now() - started);
        port2.postMessage(0);
      });
    });
    observer.observe(document.body, { subtree: true, childList: true, attributes: true });
    ${script}
  })`);
}

export async function timeOpening(page: Page, path: string, selector: string): Promise<number> {
  await page.keyboard.press('Control+l');
  await page.getByRole('textbox', { name: 'Path' }).fill(path);
  return timeUntil(page, `document.querySelector('form.path-bar').requestSubmit()`, selector);
}

export function timeExpanding(page: Page, path: string): Promise<number> {
  return timeUntil(page, `document.querySelector('${rowAt(path)}').click()`, rowsIn(path));
}

/** Opens and closes each folder of 1,000 files. `during a scan` drops the clicks that outlast the scan. */
export async function timeClicks(page: Page, when: 'idle' | 'during a scan'): Promise<number[]> {
  const times: number[] = [];
  for (let number = 0; number < THOUSANDS; number++) {
    const row = page.locator(rowAt(`thousand${number}`));
    await row.waitFor();
    await page.waitForTimeout(when === 'idle' ? 200 : 80);

    const time = await timeExpanding(page, `thousand${number}`);
    if (when === 'idle' || (await page.locator(DONE).count()) === 0) times.push(time);
    await row.dispatchEvent('click');
  }
  return times;
}
