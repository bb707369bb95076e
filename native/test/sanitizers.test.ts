import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { canMount } from '../../test/mounts';
import { imageOfFeatures, newImage } from '../../test/ntfs-features';
import { makeTree, manyFiles, symlinkTo } from '../../test/trees';
import { testsAll } from '../../test/truth';
import { run, WARNINGS } from './toolchains';

const SOURCES = [
  ...[
    ...['batch', 'columns', 'concurrency', 'jobs', 'order'].map((name) => `core/${name}`),
    ...['pool', 'read_ahead', 'reading', 'shortcut', 'summing'].map((name) => `core/${name}`),
    ...['damage', 'files', 'orphans', 'record', 'table', 'volume'].map(
      (name) => `ntfs/ntfs_${name}`,
    ),
    ...['linux/linux', 'linux/linux_watcher', 'posix/posix', 'posix/posix_contents'],
    ...['macos/macos_record', 'windows/windows_changes', 'windows/windows_text'],
  ].map((name) => `src/${name}.cc`),
  ...fs
    .readdirSync(__dirname)
    .filter((name) => name.endsWith('.cc'))
    .map((name) => `test/${name}`),
];

test.runIf(testsAll).each(['address,undefined', 'thread'])(
  'the C++ tests pass with -fsanitize=%s',
  async (sanitizers) => {
    const program = join(makeTree(), 'tests');
    const flags = ['-g1', '-pthread', `-fsanitize=${sanitizers}`, '-fno-sanitize-recover=all'];
    await run('g++', [...WARNINGS, ...flags, ...SOURCES, '-ldl', '-o', program]);

    // Older sanitizers cannot cope with how newer kernels randomize addresses.
    const folder = makeTree({ many: manyFiles(9000), a2: 2, A10: 10, link: symlinkTo('many') });
    const image = canMount ? await imageOfFeatures() : newImage(4);
    const rounds = process.env.DIRSCOPE_FUZZ_ROUNDS ?? (sanitizers === 'thread' ? '50' : '600');
    expect(await run('setarch', ['-R', program, folder, image, rounds])).toEqual({
      stdout: 'passed\n',
      stderr: '',
    });
  },
  300_000,
);
