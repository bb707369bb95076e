/** The desktop app, reloading as its source changes. */
import { createRequire } from 'node:module';
import { binOf, runNode } from './run.mjs';
import { setUp } from './setup.mjs';

setUp();

// This downloads Electron's binary if it is missing, which electron-vite would not.
const ELECTRON_EXEC_PATH = createRequire(import.meta.url)('electron');
const asRoot = process.getuid?.() === 0 ? ['--noSandbox'] : [];

runNode([binOf('electron-vite'), 'dev', '--watch', ...asRoot, '--', ...process.argv.slice(2)], {
  env: { ...process.env, ELECTRON_EXEC_PATH },
});
