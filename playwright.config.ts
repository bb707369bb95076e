import { defineConfig } from '@playwright/test';

/** `npm test` finds the runtimes and names them here. A journey's tag ties it to one of them. */
const { CI, DIRSCOPE_ELECTRON, DIRSCOPE_TEST_ALL } = process.env;

/** The journeys that run again in the browser, and against the service on Windows Node, by the start of their titles. */
const MAIN_JOURNEYS = [
  'a click expands a folder',
  'each column sorts',
  'one folder only, up, back',
  'an excluded folder is marked',
  'Refresh measures again',
  'the treemap names, selects and zooms',
  'a search counts its matches',
  'a saved snapshot browses like its folder',
  'the export dialog writes what ncdu reads',
];

const INSTALLS = 'installed.spec.ts';

/** A quick run keeps to each feature's common case, and leaves these files to the full run. */
const RARER_CASES = [
  ...['acting', 'awkward', 'faults', 'finish', 'opening', 'place', 'refresh'],
  ...['served-settings', 'snapshots', 'tree', 'typed', 'window'],
];
const leftOut = DIRSCOPE_TEST_ALL ? [] : RARER_CASES.map((name) => `${name}.spec.ts`);

const wineProjects = ['native', 'node'].map((wineBackend) => ({
  name: `wine-${wineBackend}`,
  grep: new RegExp([...MAIN_JOURNEYS, ...(wineBackend === 'native' ? ['@wine'] : [])].join('|')),
  metadata: { wineBackend },
  workers: 1,
}));

/** A quick run leaves out the slow journeys. */
const allOrQuick = DIRSCOPE_TEST_ALL ? /./ : /^(?!.*@slow)/;

/** With Electron at hand, the browser takes its own journeys, and in a full run those that differ there. */
const besideElectron = ['@browser', ...(DIRSCOPE_TEST_ALL ? ['@both', ...MAIN_JOURNEYS] : [])];
const inBrowser = DIRSCOPE_ELECTRON ? new RegExp(besideElectron.join('|')) : allOrQuick;

export default defineConfig({
  testDir: 'e2e',
  testIgnore: leftOut,
  timeout: 90_000,
  expect: { timeout: 15_000 },
  workers: 2,
  forbidOnly: Boolean(CI),
  reporter: 'list',
  globalSetup: DIRSCOPE_TEST_ALL ? './e2e/wine-setup.ts' : undefined,
  projects: [
    ...(DIRSCOPE_ELECTRON
      ? [
          {
            name: 'electron',
            grep: allOrQuick,
            grepInvert: /@browser|@wine/,
            testIgnore: [INSTALLS, ...leftOut],
            workers: 1,
          },
          // These mostly compile, so they go beside the journeys and not among them.
          { name: 'installs', testMatch: INSTALLS, workers: 1 },
        ]
      : []),
    { name: 'browser', grep: inBrowser, grepInvert: /@desktop|@wine/, workers: 1 },
    ...(DIRSCOPE_TEST_ALL ? wineProjects : []),
  ],
});
