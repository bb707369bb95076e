/** Running the desktop app, and timing things within its page. */
import fs from 'node:fs';
import { join } from 'node:path';
import { _electron, type ElectronApplication, type Page } from '@playwright/test';
import { PROJECT } from './measure';
import { HOME } from './trees';

export const SWITCHES = process.getuid?.() === 0 ? ['--no-sandbox'] : [];

/** With a new data folder, so that no scan is remembered. */
export function freshEnvironment(): Record<string, string> {
  const data = join(HOME, 'data');
  fs.rmSync(data, { recursive: true, force: true });
  return { ...(process.env as Record<string, string>), DIRSCOPE_DATA: data };
}

export async function withApp<Result>(
  use: (page: Page, app: ElectronApplication) => Promise<Result>,
): Promise<Result> {
  const args = ['-r', join(PROJECT, 'e2e/old-node.cjs'), PROJECT, ...SWITCHES];
  const app = await _electron.launch({ args, env: freshEnvironment() });
  try {
    const page = await app.firstWindow();
    await page.getByText('Places').waitFor();
    await page.waitForTimeout(500);
    return await use(page, app);
  } finally {
    await app.close();
  }
}

export const DONE = '[data-phase=done]';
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
