/** Runs Biome, and clang-format for C++. With --write it fixes what it can. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { binOf, findOnPath, ROOT, run, runNode, stop } from './run.mjs';
import { installDependencies } from './setup.mjs';

const shouldFix = process.argv.includes('--write');

installDependencies();
runNode([
  binOf('@biomejs/biome', 'biome'),
  'check',
  '--error-on-warnings',
  ...(shouldFix ? ['--write'] : []),
]);

const sources = ['native/src', 'native/test', 'bench'].flatMap((folder) =>
  readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.(?:cc|h)$/.test(name))
    .map((name) => join(folder, name)),
);

const clangFormat = findOnPath('clang-format');
if (clangFormat)
  run(clangFormat, [...(shouldFix ? ['-i'] : ['--dry-run', '--Werror']), ...sources]);
else if (process.env.CI) stop('clang-format is not installed.');
else console.error('clang-format is not installed, so the C++ was not checked.');
