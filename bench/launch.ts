/** Playwright holds an app back while it attaches, which would flatter this ratio. So it has no part. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { freshEnvironment, SWITCHES } from './electron';
import { medians, PROJECT, target } from './measure';
import { HOME, million } from './trees';

/** Loaded before the app. It prints when the frame that shows SELECTOR has been painted. */
const PROBE = `
  const { app } = require('electron');
  app.on('web-contents-created', (_, page) => page.once('dom-ready', async () => {
    const time = await page.mainFrame.executeJavaScript(\`new Promise(function look(resolve) {
      requestAnimationFrame(() => document.querySelector('\${process.env.SELECTOR}')
        ? setTimeout(() => resolve(Date.now())) : look(resolve));
    })\`);
    console.log('painted', time);
    app.quit();
  }));`;

const EMPTY_APP = `
  const { app, BrowserWindow } = require('electron');
  app.setPath('userData', process.env.DIRSCOPE_DATA);
  app.whenReady().then(() => new BrowserWindow({ width: 1240, height: 800 }).loadURL('data:text/html,<p>empty'));`;

/** The function that it gives starts an app, and returns the time until a selector shows. */
export function launcher(): (args: string[], selector: string) => number {
  const electron: string = createRequire(__filename)('electron');
  const probe = join(HOME, 'probe.cjs');
  fs.writeFileSync(probe, PROBE);

  // One data folder serves all rounds, as it does for a user.
  const environment = freshEnvironment();
  return (args, SELECTOR) => {
    const started = Date.now();
    const env = { ...environment, SELECTOR };
    const { stdout } = spawnSync(electron, ['-r', probe, ...args, ...SWITCHES], {
      env,
      timeout: 30_000,
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    return Number(/painted (\d+)/.exec(String(stdout))?.[1]) - started;
  };
}

export async function benchLaunch(): Promise<void> {
  const [root, launch, emptyApp] = [await million(), launcher(), join(HOME, 'empty.cjs')];
  fs.writeFileSync(emptyApp, EMPTY_APP);

  const times = await medians({
    'an empty window': () => launch([emptyApp], 'p'),
    'first rows': () => launch([PROJECT, root], '[aria-level="2"]'),
  });
  target('first rows ÷ empty window', times['first rows'] / times['an empty window'], '≤', 1.3);
}
