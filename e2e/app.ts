/** The window as a user sees it. Every journey gets `launch`, which opens one. */
import { test as base, chromium, expect, type Locator, type Page } from '@playwright/test';
import { makeTree, removeTrees } from '../test/trees';
import { readCsv } from '../test/truth';
import { inBrowser, inElectron, type LaunchOptions, type Runtime } from './runtimes';

export { expect };

/** Where an element is drawn. Tries again if React replaces it between finding and measuring. */
export async function boxOf(element: Locator) {
  let box: Awaited<ReturnType<Locator['boundingBox']>>;
  await expect(async () => {
    box = await element.boundingBox();
    expect(box, `the box of ${element}`).not.toBeNull();
  }).toPass();
  return box;
}

export class App {
  readonly page: Page;

  constructor(readonly runtime: Runtime) {
    this.page = runtime.page;
  }

  get rows() {
    return this.page.getByRole('treeitem');
  }

  get names() {
    return this.rows.locator('.entry-name');
  }

  get selected() {
    return this.page.getByRole('treeitem', { selected: true }).locator('.entry-name');
  }

  get status() {
    return this.page.getByRole('contentinfo');
  }

  get notices() {
    return this.page.getByRole('region', { name: 'Notices' });
  }

  get dialog() {
    return this.page.getByRole('dialog');
  }

  get panel() {
    return this.page.getByRole('complementary');
  }

  get results() {
    return this.page.locator('.results-bar');
  }

  row(path: string) {
    return this.page.locator(`[role=treeitem][data-path=${JSON.stringify(path)}]`);
  }

  button(name: string | RegExp) {
    return this.page.getByRole('button', { name, exact: true });
  }

  async click(...paths: string[]) {
    for (const path of paths) await this.row(path).locator('.entry-icon').click();
  }

  async press(...keys: string[]) {
    for (const key of keys) await this.page.keyboard.press(key.replace('Mod', 'ControlOrMeta'));
  }

  async measured() {
    await expect(this.status).toHaveAttribute('data-phase', 'done', { timeout: 60_000 });
    await expect(this.page.locator('.row .total:is(.growing, .old)')).toHaveCount(0);
  }

  async expectTotal(path: string, bytes: number) {
    await expect(this.row(path).locator('.total.final')).toHaveAttribute('data-bytes', `${bytes}`);
  }

  /** Every row below the root, in order. */
  async expectRows(names: string[]) {
    await expect(this.names).toHaveText([/./, ...names]);
  }

  /** Points at the treemap until it has been laid out with the tile that has this tooltip. */
  async hoverTile(position: { x: number; y: number }, tooltip: string | RegExp) {
    await expect(async () => {
      await this.page.locator('canvas').hover({ position });
      await expect(this.page.getByRole('tooltip')).toContainText(tooltip, { timeout: 500 });
    }).toPass();
  }

  async search(text: string) {
    await this.press('Mod+f');
    await this.page.keyboard.insertText(text);
  }

  async showPanel(name: string) {
    await this.page.getByRole('tab', { name }).click();
  }

  async stopWatching() {
    await this.press('Mod+,');
    await this.dialog.getByLabel('Watch for changes').uncheck();
    await this.press('Escape');
  }

  async typePath(text: string) {
    await this.press('Mod+l');
    await this.page.getByRole('textbox', { name: 'Path' }).fill(text);
    await this.press('Enter');
  }

  /** Runs an action that starts an export, and returns the file. */
  async saved(action: () => Promise<void>) {
    const read = await this.runtime.catchFile(action);
    const notice = this.notices.locator('.notice', { hasText: /^(Exported|Saved)/ });
    await notice.getByRole('button', { name: 'Dismiss' }).click({ timeout: 60_000 });
    return read();
  }

  async exportCsv(choose: () => Promise<unknown> = async () => {}) {
    await this.press('Mod+e');
    await choose();
    return readCsv(
      await this.saved(() => this.dialog.getByRole('button', { name: 'Export' }).click()),
    );
  }
}

type Launch = (source?: string, options?: Partial<LaunchOptions>) => Promise<App>;

export const test = base.extend<{ launch: Launch }, { getBrowser }>({
  getBrowser: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from it.
    async ({}, use) => {
      let browser: ReturnType<typeof chromium.launch> | undefined;
      await use(() => {
        browser ??= chromium.launch({ executablePath: process.env.DIRSCOPE_BROWSER });
        return browser;
      });
      await (await browser)?.close();
    },
    { scope: 'worker' },
  ],

  async launch({ getBrowser }, use, { project }) {
    const runtimes: Runtime[] = [];
    const errors: string[] = [];

    await use(async (source, given) => {
      const options = { data: makeTree(), wineBackend: project.metadata.wineBackend, ...given };
      const runtime = await (project.name === 'electron'
        ? inElectron(source, options)
        : inBrowser(await getBrowser(), source, options));
      runtimes.push(runtime);

      runtime.page.on('pageerror', (error) => errors.push(error.message));
      runtime.page.on('console', (message) => {
        if (/Content Security Policy/.test(message.text())) errors.push(message.text());
      });

      const app = new App(runtime);
      const showsRows = source !== undefined || options.resumes;
      await expect(showsRows ? app.rows.first() : app.page.getByText('Places')).toBeVisible();
      return app;
    });

    for (const runtime of runtimes) await runtime.close();
    removeTrees();
    expect(errors, 'errors in the page').toEqual([]);
  },
});
