import { binOf, run, runNode, stop } from './run.mjs';
import { getBrowser, getElectron } from './runtimes.mjs';
import { setUp } from './setup.mjs';

setUp({ needsAddon: true });

// Built here, once, because several tests share them.
if (process.env.DIRSCOPE_TEST_ALL) runNode(['scripts/prebuild.mjs', 'linux-x64', 'win32-x64']);

const browser = getBrowser();
if (!browser) stop('No Chromium could be had. Install one, or name yours in DIRSCOPE_BROWSER.');

const electron = getElectron();
if (!electron) {
  const notice = 'Electron cannot run here: there is no binary, or neither a display nor xvfb-run.';
  if (process.env.CI) stop(notice);
  console.error(`${notice} The journeys run against the browser only.`);
}

runNode([binOf('vitest'), 'run']);

const [command, ...args] = [
  ...(electron?.prefix ?? []),
  ...[process.execPath, binOf('@playwright/test', 'playwright'), 'test'],
];
run(command, args, {
  env: { ...process.env, DIRSCOPE_BROWSER: browser, DIRSCOPE_ELECTRON: electron?.binary },
});
