/** What is said of a rebuildable folder: its caution and its command. */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Flag } from '../../../shared/batch';
import { scanned } from '../../../test/scanning';
import { makeTree, shell } from '../../../test/trees';
import { isLinux } from '../../../test/truth';
import { ROOT } from '../../index/tree/ids';
import { findRebuildable } from './find';

const NODE = 'package.json node_modules/a/package.json';
const VENV = 'requirements.txt .venv/pyvenv.cfg';
const SITE = '.venv/lib/python3.12/site-packages';
const RUST = 'Cargo.toml target/.rustc_info.json';
const GRADLE = 'build.gradle build/tmp/a';

/** Takes paths with spaces between them, and the texts of any further files. */
function treeOf(paths: string, texts: Record<string, string> = {}): string {
  const root = makeTree();
  const files = { ...Object.fromEntries(paths.split(' ').map((path) => [path, 'x'])), ...texts };
  for (const [path, text] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(root, path)), { recursive: true });
    fs.writeFileSync(join(root, path), text);
  }
  return root;
}

async function onlyOneIn(root: string) {
  const found = await findRebuildable((await scanned(root)).tree, ROOT, { measure: 'size' });
  expect(found).toHaveLength(1);
  return found[0];
}

describe('a caution', () => {
  test.each([
    [`${RUST} target/deploy/swap-keypair.json`, 'swap-keypair.json'],
    [`${RUST} target/release/signing.pem`, 'signing.pem'],
    [`${RUST} target/certs/ca.key`, 'ca.key'],
    [`${RUST} target/app-1.2.tar.gz`, 'app-1.2.tar.gz'],
    [`${RUST} target/notes.txt`, 'notes.txt'],
    [`${VENV} ${SITE}/open_webui/data/webui.db`, 'webui.db'],
    [`${NODE} node_modules/a/data/App.SQLITE`, 'App.SQLITE'],
    [`${NODE} node_modules/id_ed25519`, 'id_ed25519'],
    ['a.csproj bin/Debug/net8.0/shop.db', 'shop.db'],
    [`${GRADLE} build/outputs/mapping/release/mapping.txt`, 'mapping.txt'],
    [`${GRADLE} build/outputs/apk/release/app.apk`, 'app.apk'],
    ['pubspec.yaml build/.last_build_id build/ios/archive/Runner.xcarchive/a', 'Runner.xcarchive'],
    [
      'pubspec.yaml .dart_tool/package_config.json .dart_tool/sqflite_common_ffi/databases/main',
      'databases',
    ],
    ['.cache/go-build/trim.txt .cache/go-build/fuzz/example/a', 'fuzz'],
    ['.cache/uv/CACHEDIR.TAG .cache/uv/archive-v0/a/b.py', 'symlink mode'],
    ['.venv/pyvenv.cfg', 'lists its packages'],
  ])('names what is in %s', async (paths, named) => {
    expect((await onlyOneIn(treeOf(paths))).caution).toContain(named);
  });

  test.each([
    `${NODE} node_modules/a/test/fixtures/id_rsa node_modules/a/ssl/server.key node_modules/a/a-1.0.tgz`,
    `${VENV} ${SITE}/certifi/cacert.pem ${SITE}/grpc/roots.pem ${SITE}/a/tests/data/a.db`,
    `${GRADLE} build/outputs/apk/debug/app-debug.apk build/resources/main/dev.jks`,
    `${RUST} target/debug/build/a-1/out/source-1.0.tar.gz`,
    '.mypy_cache/CACHEDIR.TAG .mypy_cache/3.12/cache.db',
    '.cache/go-build/trim.txt',
  ])('is not given for %s', async (paths) => {
    expect((await onlyOneIn(treeOf(paths))).caution).toBeUndefined();
  });

  test("is given for a package's own database only once that has grown", async () => {
    const record = { [`${SITE}/a-1.dist-info/RECORD`]: 'a/words.db,sha256=x,1\r\n' };
    const root = treeOf(`${VENV} ${SITE}/a/words.db`, record);
    expect((await onlyOneIn(root)).caution).toBeUndefined();

    fs.appendFileSync(join(root, SITE, 'a/words.db'), 'more');
    expect((await onlyOneIn(root)).caution).toContain('words.db');
  });

  test('is given for a key that is newer than its Node package', async () => {
    const root = treeOf(`${NODE} node_modules/a/server.key`);
    fs.utimesSync(join(root, 'node_modules/a/package.json'), 1e9, 1e9);
    expect((await onlyOneIn(root)).caution).toContain('server.key');
  });
});

describe.runIf(isLinux)('the command', () => {
  const MEMBER = 'apps/web/package.json apps/web/node_modules/.package-lock.json';
  const workspaces = (value: unknown) => ({
    'package.json': JSON.stringify({ workspaces: value }),
  });
  const cache = [
    'CMAKE_GENERATOR:INTERNAL=Unix Makefiles',
    'CMAKE_BUILD_TYPE:STRING=Release',
    'WITH_GUI:BOOL=OFF',
    'CMAKE_SKIP_RPATH:BOOL=NO',
    'CMAKE_SKIP_RPATH-ADVANCED:INTERNAL=1',
    'ODD:STRING=$(date)',
  ].join('\n');

  test.each([
    [`${NODE} package-lock.json`, {}, 'npm ci'],
    [`${MEMBER} package-lock.json`, {}, 'npm install'],
    [`${MEMBER} package-lock.json`, workspaces(['libs/*']), 'npm install'],
    [`${MEMBER} package-lock.json`, workspaces(['apps/*', '!apps/web']), 'npm install'],
    [`${MEMBER} package-lock.json`, workspaces(['./apps/*']), 'npm ci'],
    [`${MEMBER} yarn.lock`, workspaces({ packages: ['**'] }), 'yarn install'],
    [
      `${MEMBER} pnpm-lock.yaml`,
      { 'pnpm-workspace.yaml': "packages:\n  - 'apps/*'\n" },
      'pnpm install',
    ],
    ['venv/pyvenv.cfg uv.lock', {}, 'uv venv venv && . venv/bin/activate && uv sync --active'],
    ['.venv/pyvenv.cfg poetry.lock', {}, 'python -m venv .venv && poetry install'],
    ['env/pyvenv.cfg Pipfile', {}, 'python -m venv env && . env/bin/activate && pipenv install'],
    ['env/pyvenv.cfg', {}, 'python -m venv env'],
    [GRADLE, {}, 'gradle build'],
    [`${GRADLE} gradlew`, {}, './gradlew build'],
    ['settings.gradle gradlew app/build.gradle app/build/tmp/a', {}, '../gradlew build'],
    [
      'CMakeLists.txt',
      { 'out/CMakeCache.txt': cache },
      'cmake -B out -G "Unix Makefiles" -DCMAKE_BUILD_TYPE=Release -DWITH_GUI=OFF && cmake --build out',
    ],
  ])('for %s %j', async (paths, texts, rebuild) => {
    expect((await onlyOneIn(treeOf(paths, texts))).rebuild).toBe(rebuild);
  });
});

test.runIf(isLinux).each(['.git/index', '.git/config', '.git'])(
  '%s is not read when it is a placeholder, and nothing is offered',
  async (placeholder) => {
    const root = treeOf(NODE);
    shell(root, 'git init -q; git add package.json');
    const { tree } = await scanned(root);
    const { batch, at } = tree.find(placeholder);
    batch.flags[at] |= Flag.Cloud;

    const readFile = vi.spyOn(fs.promises, 'readFile');
    onTestFinished(() => readFile.mockRestore());
    expect(await findRebuildable(tree, ROOT, { measure: 'size' })).toEqual([]);
    expect(readFile.mock.calls.join()).not.toContain(placeholder);
  },
);
