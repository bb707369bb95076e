/** Brings a checkout to where it can run. Each step is skipped when it is up to date. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { removeOutdated } from './addon-targets.mjs';
import { binOf, isStale, ROOT, run, runNode } from './run.mjs';

/** Standard output stays free for the command that comes after. */
const TO_STDERR = { stdio: /** @type {['ignore', 2, 2]} */ (['ignore', 2, 2]) };

const BUNDLE_INPUTS = [
  ...['shared', 'native', 'library', 'service', 'electron', 'renderer', 'cli'],
  ...['package.json', 'package-lock.json', 'electron.vite.config.ts', 'vite.config.mts'],
];

/** @type {() => void} */
export function installDependencies() {
  if (!isStale('node_modules/.package-lock.json', ['package-lock.json'])) return;

  console.error('Installing dependencies…');
  const args = [
    'ci',
    '--include=dev',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
    '--loglevel=error',
  ];
  run('npm', args, { ...TO_STDERR, shell: process.platform === 'win32' });
}

/** @type {() => void} */
function bundle() {
  if (!isStale('out/types/library/index.d.ts', BUNDLE_INPUTS)) return;

  console.error('Building…');
  runNode([binOf('electron-vite'), 'build', '--logLevel=warn'], TO_STDERR);
  runNode([binOf('vite'), 'build', '--logLevel=warn'], TO_STDERR);
  runNode([binOf('typescript', 'tsc'), '-p', 'library/tsconfig.types.json'], TO_STDERR);
}

/** @type {(options?: { needsAddon?: boolean }) => void} */
export function setUp({ needsAddon = false } = {}) {
  installDependencies();
  runNode(['scripts/build-addon.mjs', ...(needsAddon ? [] : ['--optional'])]);

  // Without a local build, a prebuilt addon is loaded.
  if (!existsSync(join(ROOT, 'native/build/Release/dirscope.node'))) removeOutdated();
  bundle();
}
