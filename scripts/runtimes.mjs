/** Finds, or fetches, the browser and the Electron that the end-to-end tests run in. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { binOf, findOnPath, ROOT, tryRun } from './run.mjs';

/**
 * Evaluates an expression in a child, and returns the result if it is an existing path.
 * @type {(expression: string) => string | undefined}
 */
function pathFrom(expression) {
  const { stdout } = spawnSync(process.execPath, ['-p', expression], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  const path = stdout.trim().split('\n').at(-1);
  return path && existsSync(path) ? path : undefined;
}

/** @type {() => string | undefined} */
function installedBrowser() {
  return (
    process.env.DIRSCOPE_BROWSER ??
    findOnPath('chromium', 'chromium-browser', 'google-chrome') ??
    pathFrom('require("@playwright/test").chromium.executablePath()')
  );
}

/** @type {() => string | undefined} */
export function getBrowser() {
  if (installedBrowser()) return installedBrowser();

  console.error('There is no Chromium yet. Fetching one…');
  if (process.getuid?.() === 0 && findOnPath('apt-get') && tryRun('apt-get', ['update', '-qq'])) {
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    tryRun('apt-get', ['install', '-y', '-qq', '--no-install-recommends', 'chromium'], { env });
  }
  if (!installedBrowser()) {
    tryRun(process.execPath, [binOf('@playwright/test', 'playwright'), 'install', 'chromium']);
  }
  return installedBrowser();
}

/**
 * Electron's binary, and what to put before a command so that it has a display.
 * @type {() => { binary: string, prefix: string[] } | undefined}
 */
export function getElectron() {
  const xvfb = process.platform === 'linux' ? findOnPath('xvfb-run') : undefined;
  const hasDisplay =
    process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  const binary = xvfb || hasDisplay ? pathFrom('require("electron")') : undefined;
  if (!binary) return undefined;

  // An X server that resets after each app would delay the next, and skew the launch benchmark.
  return { binary, prefix: xvfb ? [xvfb, '-a', '-s', '-screen 0 1920x1200x24 -noreset'] : [] };
}
