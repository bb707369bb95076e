/** Dirscope as a stranger gets it: from a tarball, from git, and as a packaged app. */
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { chromium } from '@playwright/test';
import { end, PROJECT } from '../test/command';
import { makeTree, removeTrees } from '../test/trees';
import { du, find, isRoot, testsAll } from '../test/truth';
import { App, expect, test } from './app';

test.skip(!testsAll, 'takes minutes');
test.describe.configure({ timeout: 400_000 });

test.afterEach(removeTrees);

const HOST_TARGET = `linux-${process.arch}`;

const CONSUMER = {
  'package.json': '{ "type": "module" }',
  'tsconfig.json': JSON.stringify({
    compilerOptions: {
      strict: true,
      module: 'nodenext',
      types: ['node'],
      typeRoots: [join(PROJECT, 'node_modules/@types')],
    },
  }),
  'use.ts': `
    import { openRoot, scanDir, scanDirSync, walk, type Entry } from 'dirscope';
    const entry: Entry | undefined = (await scanDir('.')).at(0);
    // @ts-expect-error It was not asked for.
    scanDirSync('.', { attributes: [] }).at(0)?.size;
    console.log(entry?.name, typeof walk, typeof openRoot);`,
};

function run(folder: string, command: string, args: string[], env = {}) {
  return execFileSync(command, args, {
    cwd: folder,
    encoding: 'utf8',
    stdio: 'pipe',
    env: { ...process.env, ...env },
  });
}

function buildPrebuiltAddon(): void {
  run(PROJECT, process.execPath, ['scripts/prebuild.mjs', HOST_TARGET]);
}

function tarball(): string {
  const folder = makeTree();
  buildPrebuiltAddon();
  run(PROJECT, 'npm', ['pack', '--ignore-scripts', '--pack-destination', folder]);
  return join(folder, fs.readdirSync(folder)[0]);
}

function install(spec: string, flags: string[] = [], env = {}) {
  const folder = makeTree(CONSUMER);
  run(folder, 'npm', ['install', '--prefer-offline', '--no-audit', spec, ...flags], env);
  return { folder, bin: join(folder, 'node_modules/.bin/dirscope') };
}

for (const [origin, spec] of Object.entries({
  'a tarball': tarball,
  git: () => `git+file://${PROJECT}`,
})) {
  test(`from ${origin}, the command, the library and the app work @desktop`, async () => {
    const { folder, bin } = install(spec());
    expect(run(folder, bin, ['--version'])).toContain('backend: native');

    run(folder, join(PROJECT, 'node_modules/.bin/tsc'), []);
    expect(run(folder, process.execPath, ['use.js'])).toBe('node_modules function function\n');

    // The window notes what it has opened.
    const [data, shown] = [makeTree({ 'settings.json': '{}' }), makeTree({ file: 1 })];
    const app = spawn(bin, [shown], { env: { ...process.env, DIRSCOPE_DATA: data } });
    await expect
      .poll(() => fs.readFileSync(join(data, 'settings.json'), 'utf8'))
      .toContain(shown)
      .finally(() => end(app));
  });
}

test('with no compiler, or with scripts off, a tarball is native @desktop', () => {
  const file = tarball();
  for (const flags of [[], ['--ignore-scripts']]) {
    const { folder, bin } = install(file, flags, { CXX: 'false', CC: 'false' });
    const native = join(folder, 'node_modules/dirscope/native');
    const top = () =>
      spawnSync(bin, ['top', makeTree({ a: { b: 5 } }), '--json'], { encoding: 'utf8' });

    expect(fs.existsSync(join(native, 'build')), 'no compile was tried').toBe(false);
    expect(run(folder, bin, ['--version'])).toContain('backend: native');
    const fast = top();
    expect([JSON.parse(fast.stdout).root.size, fast.stderr]).toEqual([5, '']);

    // On a system that has no prebuilt addon, it still works, and says what is missing.
    fs.rmSync(join(native, 'prebuilds'), { recursive: true });
    const slow = top();
    expect(JSON.parse(slow.stdout).root.size).toBe(5);
    expect(slow.stderr).toMatch(/native addon is missing.*C\+\+ compiler/);
  }
});

test('the packaged app scans on its prebuilt addon, with its fuses set @desktop', async () => {
  buildPrebuiltAddon();
  run(PROJECT, process.execPath, ['scripts/package.mjs', '--dir']);
  const unpacked = join(PROJECT, 'release/linux-unpacked');
  expect(fs.readdirSync(join(unpacked, 'resources'))).toEqual(['app.asar', 'app.asar.unpacked']);

  const native = join(unpacked, 'resources/app.asar.unpacked/native');
  expect(find(native, '-name', '*.node')).toEqual([
    join(native, 'prebuilds', HOST_TARGET, 'dirscope.node'),
  ]);
  const programs = find(native, '-type', 'f', '-name', 'dirscope-*', '-perm', '-555');
  expect(programs.map((path) => basename(path))).toEqual(
    expect.arrayContaining(['dirscope-agent', 'dirscope-askpass']),
  );

  // Without its fuse, ELECTRON_RUN_AS_NODE would make it a plain Node, with no window.
  const data = makeTree();
  const args = ['--remote-debugging-port=0', ...(isRoot ? ['--no-sandbox'] : []), '/usr/include'];
  const child = spawn(join(unpacked, 'dirscope'), args, {
    env: { ...process.env, DIRSCOPE_DATA: data, ELECTRON_RUN_AS_NODE: '1' },
  });
  let errors = '';
  child.stderr.on('data', (chunk) => {
    errors += chunk;
  });

  try {
    await expect.poll(() => errors).toContain('ws://');
    const [context] = (
      await chromium.connectOverCDP(/ws:\S+/.exec(errors)[0], { noDefaults: true })
    ).contexts();
    const app = new App({ page: context.pages()[0] ?? (await context.waitForEvent('page')) });
    await app.expectTotal('', du('/usr/include'));
    await expect(app.page.locator('.banner')).toHaveCount(0);

    await app.panel.getByRole('listitem').first().click();
    await expect(app.selected).toHaveCount(1);
    await app.search('stdio.h');
    await expect(app.row('stdio.h')).toBeVisible();
  } finally {
    await end(child);
  }
});
