import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { dirscope, dirscopeJson } from '../../../test/command';
import { eventually } from '../../../test/live';
import { stubHome } from '../../../test/removal';
import { scanned } from '../../../test/scanning';
import { openSession } from '../../../test/session';
import { dated, fill, makeTree, shell, symlinkTo } from '../../../test/trees';
import { isLinux, readCsv } from '../../../test/truth';
import { ROOT } from '../../index/tree/ids';
import { findRebuildable } from './find';
import { parseGitIndex } from './git-index';
import { RULES } from './rules';

const PROJECT = { 'package.json': '{}', node_modules: { package: { 'index.js': 5000 } } };
const VENV = { 'pyvenv.cfg': 'x', lib: { python: { large: 900_000 } } };
const GIT = 'git -c user.name=test -c user.email=test@example.invalid';

const nested = (path: string, spec) =>
  path.split('/').reduceRight((inner, name) => (name ? { [name]: inner } : inner), spec);

async function foundIn(root: string, options = {}) {
  const found = await findRebuildable((await scanned(root, options)).tree, ROOT, {
    measure: 'size',
  });
  return found.map(({ path }) => path);
}

test.each(RULES)(
  'the rule $id needs each of its markers',
  async ({ names, beside, output, inside = output, cacheIn }) => {
    const entryFor = ([marker] = []) =>
      marker ? nested(marker.replaceAll('*', 'x'), marker.endsWith('/') ? {} : 1) : {};
    const treeWith = (own, inner) =>
      makeTree(
        nested(cacheIn?.[0].replaceAll('*', 'x') ?? '', {
          ...entryFor(own),
          [names[0]]: entryFor(inner),
        }),
      );

    expect(await foundIn(treeWith(beside, inside))).toHaveLength(1);
    if (beside) expect(await foundIn(treeWith(undefined, inside))).toEqual([]);
    expect(await foundIn(treeWith(beside, ['notes.txt']))).toEqual([]);
  },
);

test.each([
  nested('Editor/resources/app', PROJECT),
  nested('Editor/resources/app.asar.unpacked', PROJECT),
  nested('Editor.app/Contents', PROJECT),
  nested('.vscode/extensions/one', PROJECT),
  nested('node/lib/node_modules/npm', PROJECT),
  nested('AppData/Local/Cards/.venv', VENV),
  nested('pipx/venvs/venv', VENV),
  { python: { bin: {}, share: {}, lib: { 'os.py': 1, __pycache__: { 'os.pyc': 1 } } } },
  { conda: { 'conda-meta': {}, share: PROJECT } },
  { ...PROJECT, node_modules: { patched: { '.git': {} } } },
  { ...PROJECT, '.hg': {} },
  { 'CMakeLists.txt': 1, build: { 'CMakeCache.txt': 1, 'CMakeLists.txt': 1 } },
  { 'build.gradle': 1, build: { libs: {}, 'release.sh': 1 } },
  { env: { ...VENV, src: {} } },
  { env: { ...VENV, 'main.py': 1 } },
  { 'Cargo.toml': {}, target: {} },
])('nothing is offered in %j', async (spec) => {
  expect(await foundIn(makeTree(spec))).toEqual([]);
});

test("nothing is offered among a home's hidden folders but caches, or where a part is excluded", async () => {
  const { home } = stubHome(
    makeTree({ '.tool': PROJECT, '.npm': { _cacache: { 'content-v2': {} } }, work: PROJECT }),
  );
  expect(await foundIn(home)).toEqual(['work/node_modules', '.npm/_cacache']);
  expect(await foundIn(home, { exclude: ['index.js'] })).toEqual(['.npm/_cacache']);
});

test('a program is known by a marker above the root too', async () => {
  expect(await foundIn(join(makeTree({ 'conda-meta': {}, share: PROJECT }), 'share'))).toEqual([]);
});

describe.runIf(isLinux)('in a git repository', () => {
  function repository(init = '', after = '') {
    const root = makeTree({ apps: { tracked: PROJECT, untracked: PROJECT }, 'é x': 1 });
    shell(
      root,
      `git init -q ${init}; git add apps/tracked 'é x'; ${GIT} commit -qm first; ${after}`,
    );
    return root;
  }

  test.each([
    ['', ''],
    ['', 'git update-index --index-version 4'],
    ['', 'git add -N apps/untracked/package.json'],
    ['', 'git update-index --split-index'],
    [
      '',
      'git sparse-checkout set --sparse-index apps/untracked; mkdir -p apps/tracked/node_modules/.bin; touch apps/tracked/package.json',
    ],
    ['--object-format=sha256', ''],
    ['--separate-git-dir=elsewhere', ''],
  ])('what git tracks is left out (%s%s)', async (init, after) => {
    expect(await foundIn(join(repository(init, after), 'apps'))).toEqual([
      'untracked/node_modules',
    ]);
  });

  test('a linked work tree has its own index', async () => {
    const linked = join(makeTree(), 'linked');
    repository('', `git worktree add -q ${linked}`);
    expect(await foundIn(fill(linked, { fresh: PROJECT }))).toEqual(['fresh/node_modules']);
  });

  test.each([
    'rm .git/index',
    'truncate -s 100 .git/index',
    'rm .git/index; mkfifo .git/index',
    'rm -rf .git; echo "gitdir: gone" > .git',
  ])('nothing is offered after: %s', async (script) =>
    expect(await foundIn(repository('', script))).toEqual([]),
  );

  test('its configuration starts nothing, and a marker may not be a link', async () => {
    const root = repository('', 'git config core.fsmonitor "touch $PWD/ran"');
    fill(root, {
      linked: { node_modules: {}, 'package.json': symlinkTo('../apps/tracked/package.json') },
    });
    expect(await foundIn(root)).toEqual(['apps/untracked/node_modules']);
    expect(fs.existsSync(join(root, 'ran'))).toBe(false);
  });

  test('an index has the paths of git ls-files, and is refused when cut short', () => {
    const root = repository('', 'git update-index --index-version 4');
    const bytes = fs.readFileSync(join(root, '.git/index'));
    expect(parseGitIndex(bytes, 20).paths).toEqual(
      shell(root, 'git ls-files -z').split('\0').slice(0, -1),
    );

    const property = fc.property(fc.nat(bytes.indexOf('TREE')), (length) => {
      expect(() => parseGitIndex(bytes.subarray(0, length), 20)).toThrow();
    });
    fc.assert(property, { seed: 1 });
  });
});

test('the command gives the evidence, the way back and the age, largest first', () => {
  const root = makeTree({
    web: {
      ...PROJECT,
      'package.json': dated(2, '2020-01-01'),
      'yarn.lock': dated(2, '2021-02-03'),
    },
    tool: { '.venv': VENV, 'uv.lock': 1 },
  });
  expect(dirscopeJson(['rebuildable', root]).entries).toMatchObject([
    { name: '.venv', rule: 'python-venv', evidence: 'pyvenv.cfg inside it', rebuild: 'uv sync' },
    {
      name: 'node_modules',
      size: 5000,
      rebuild: 'yarn install',
      lastWorkedOn: '2021-02-03T00:00:00.000Z',
    },
  ]);
  expect(readCsv(dirscope(['rebuildable', root, '--csv']).stdout)[1]).toMatchObject({
    rule: 'node_modules',
  });
  expect(dirscope(['rebuildable', root]).stdout).toContain('To rebuild: uv sync');
});

test('the command gives a caution, and the tree does not mark such a folder', async () => {
  const target = { debug: {}, deploy: { 'x-keypair.json': 9 } };
  const root = makeTree({ ...PROJECT, 'Cargo.toml': 1, target });
  const caution = 'It holds what looks like a key (deploy/x-keypair.json).';

  const { byName } = dirscopeJson(['rebuildable', root]);
  expect([byName.target.caution, byName.node_modules.caution]).toEqual([caution, undefined]);
  expect(dirscope(['rebuildable', root]).stdout).toContain(`Caution: ${caution}`);

  const { service, rows } = await openSession(root);
  const marked = async () => (await rows()).filter((row) => row.rebuildable).map((row) => row.name);
  await eventually(marked).toEqual(['node_modules']);
  await service.rebuildable({ scope: { root: '', measure: 'size' } });
  expect(await marked()).toEqual(['node_modules']);
});

test('the tree marks them, and a ranking names them in place of what they hold', async () => {
  const root = makeTree({ '.venv': VENV, venv: { lib: { large: 800_000 } }, 'uv.lock': 1 });
  expect(dirscopeJson(['top', root]).names).toEqual(['.venv', 'lib']);

  const { service, rows } = await openSession(root);
  await eventually(async () => (await rows()).map((row) => row.rebuildable)).toEqual([
    undefined,
    'Python environment',
    undefined,
    undefined,
  ]);
  const largest = await service.largest({
    scope: { root: '', measure: 'size' },
    of: 'folders',
    count: 9,
  });
  expect(largest.map(({ path }) => path)).toEqual(['.venv', 'venv/lib']);
});

test('large old files are those of the user alone', async () => {
  const old = dated(50_100_000, '2020-01-01');
  const root = makeTree({
    old,
    fresh: 50_100_000,
    small: dated(9, '2020-01-01'),
    'Tool.app': { old },
  });
  const { service } = await openSession(root);
  expect(await service.oldFiles({ scope: { root: '', measure: 'size' } })).toMatchObject([
    { path: 'old' },
  ]);
});
