import { defineConfig } from '@playwright/test';

/** `npm test` finds the runtimes and names them here. A journey's tag ties it to one of them. */
const { CI, DIRSCOPE_ELECTRON } = process.env;

export default defineConfig({
  testDir: 'e2e',
  timeout: 90_000,
  expect: { timeout: 15_000 },
  workers: 2,
  forbidOnly: Boolean(CI),
  reporter: 'list',
  projects: [
    { name: 'browser', grepInvert: /@desktop/, workers: 1 },
    ...(DIRSCOPE_ELECTRON ? [{ name: 'electron', grepInvert: /@browser/, workers: 1 }] : []),
  ],
});
