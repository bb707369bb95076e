/** Starts Dirscope in Electron, or behind `dirscope serve` in a browser. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { _electron, type Browser, type ElectronApplication, type Page } from '@playwright/test';
import { prepareWine, toWindowsPath } from '../native/test/wine';
import { startServingUnderWine } from '../native/test/wine-command';
import { PROJECT, startServing } from '../test/command';
import { isRoot } from '../test/truth';

export interface LaunchOptions {
  args?: string[];
  env?: Record<string, string>;
  locale?: string;
  /** A command that runs the server. */
  through?: string[];
  /** Serve from Windows Node under Wine, with this backend. */
  wineBackend?: string;
  /** Without a source, the app is expected to show its last place, and not the start screen. */
  resumes?: boolean;
  /** Where the desktop app keeps its settings. */
  data: string;
}

export interface Runtime {
  page: Page;
  electron?: ElectronApplication;
  /** Runs an action that writes a file, and returns a way to read it once it is finished. */
  catchFile(action: () => Promise<void>): Promise<() => Buffer>;
  resize(width: number, height: number): Promise<void>;
  close(): Promise<void>;
}

export async function inElectron(
  source: string | undefined,
  { args = [], env, data, locale = 'en-US' }: LaunchOptions,
): Promise<Runtime> {
  const electron = await _electron.launch({
    args: [
      ...['-r', join(__dirname, 'old-node.cjs'), PROJECT],
      ...(isRoot ? ['--no-sandbox'] : []),
      `--lang=${locale}`,
      ...args,
      ...(source ? [source] : []),
    ],
    env: {
      ...process.env,
      DIRSCOPE_DATA: data,
      LC_ALL: `${locale.replace('-', '_')}.UTF-8`,
      ...env,
    },
    colorScheme: null,
  });
  let saved = 0;

  return {
    electron,
    page: await electron.firstWindow(),
    async catchFile(action) {
      const filePath = join(data, `saved-${++saved}`);
      await answerSaveDialog(electron, filePath);
      await action();
      return () => readFileSync(filePath);
    },
    resize: (width, height) =>
      electron.evaluate(
        ({ BrowserWindow }, [width, height]) =>
          BrowserWindow.getAllWindows()[0].setContentSize(width, height),
        [width, height],
      ),
    close: () => electron.close(),
  };
}

/** The system's own dialogs are beyond Playwright's reach. */
export function answerSaveDialog(electron: ElectronApplication, filePath: string) {
  return electron.evaluate(({ dialog }, filePath) => {
    dialog.showSaveDialog = async () => ({ canceled: false, filePath });
  }, filePath);
}

export function answerOpenDialog(electron: ElectronApplication, ...filePaths: string[]) {
  return electron.evaluate(({ dialog }, filePaths) => {
    dialog.showOpenDialog = async () => ({ canceled: false, filePaths });
  }, filePaths);
}

async function serve(
  source: string,
  { args = [], env, through, wineBackend, data }: LaunchOptions,
) {
  if (!wineBackend)
    return startServing(
      ['serve', source, '--no-open', ...args],
      { DIRSCOPE_DATA: data, ...env },
      through,
    );

  const command = ['serve', toWindowsPath(source), '--no-open', ...args];
  return startServingUnderWine(await prepareWine(), command, {
    DIRSCOPE_BACKEND: wineBackend,
    ...env,
  });
}

export async function inBrowser(
  browser: Browser,
  source: string,
  options: LaunchOptions,
): Promise<Runtime> {
  const { locale = 'en-US' } = options;
  const server = await serve(source, options);
  const context = await browser.newContext({
    viewport: { width: 1240, height: 780 },
    locale,
  });
  const page = await context.newPage();
  await page.goto(server.url);

  return {
    page,
    async catchFile(action) {
      const [download] = await Promise.all([page.waitForEvent('download'), action()]);
      const path = await download.path();
      return () => readFileSync(path);
    },
    resize: (width, height) => page.setViewportSize({ width, height }),
    async close() {
      await context.close();
      await server.stop();
    },
  };
}
