/** The window's grammar, held to `find`. */
import { relative } from 'node:path';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { dirscope, dirscopeJson } from '../../../test/command';
import { scanned } from '../../../test/scanning';
import { openSession, VIEW } from '../../../test/session';
import { dated, makeTree } from '../../../test/trees';
import { find, isLinux } from '../../../test/truth';
import { ROOT } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import { parseSearch } from './expression';
import { search } from './search';

const files = () => ({
  'app.log': 10,
  'app.log.1': dated(3000, '2015-01-01'),
  'debug.log': 3000,
  'Setup (1).deb': dated(10, '2015-01-01'),
  'old film.mp4': 3000,
  'trip.MP4': 10,
  '[2020] notes': 10,
});
const root = makeTree({
  ...files(),
  'My Folder': files(),
  'old stuff': { debug: files() },
  '.hidden': { 'x.log': 1 },
});

let tree: Tree;
beforeAll(async () => ({ tree } = await scanned(root)));

async function found(text: string): Promise<string[]> {
  const matches = await search(tree, ROOT, parseSearch(text));
  return Array.from({ length: matches.count }, (_, at) =>
    tree.pathOfEntry(matches.refAt(at)),
  ).sort();
}

/** Each term, the same for `find`, and where negating it reaches into folders, a test for that. */
const TERMS = [
  ['*.log', ['-iname', '*.log']],
  ['*.mp4', ['-iname', '*.mp4']],
  ['ext:deb', ['-iname', '*.deb']],
  ['app.log.[0-9]', ['-iname', 'app.log.[0-9]']],
  ['*(1)*', ['-iname', '*(1)*']],
  ['"(1).deb"', ['-iname', '*(1).deb*']],
  ['[2020]', ['-iname', '*\\[2020]*']],
  ['/^(app|trip)\\./', ['(', '-iname', 'app.*', '-o', '-iname', 'trip.*', ')']],
  ['size:>1 kB', ['-size', '+1000c']],
  ['older:1y', ['-mtime', '+365']],
  ['name:old', ['-iname', '*old*']],
  ['old', ['-iname', '*old*'], ['-path', '*/old stuff/*']],
  ['.hidden', ['-iname', '*.hidden*'], ['-path', '*/.hidden/*']],
  ['*debug*', ['-iname', '*debug*'], ['-path', '*/debug/*']],
] as const;

const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 4, depthSize: 'medium' },
    fc.record({ term: fc.constantFrom(...TERMS) }),
    fc.record({ sign: fc.constantFrom('NOT ', '-'), inner: tie('expression') }),
    fc.record({
      operator: fc.constantFrom(' ', ' AND ', ' OR ', ' OR '),
      padding: fc.constantFrom('', ' '),
      parts: fc.array(tie('expression'), { minLength: 2, maxLength: 3 }),
    }),
  ),
}));

function typed({ term, sign, inner, operator, padding, parts }): string {
  if (term) return term[0];
  if (inner) return (inner.inner ? 'NOT ' : sign) + typed(inner);
  return `(${padding}${parts.map(typed).join(operator)}${padding})`;
}

function forFind({ term, inner, operator, parts }, isNegated = false): string[] {
  if (term) return isNegated && term[2] ? ['(', ...term[1], '-o', ...term[2], ')'] : term[1];
  if (inner) return ['!', '(', ...forFind(inner, !isNegated), ')'];

  const joint = operator === ' OR ' ? '-o' : '-a';
  return ['(', ...parts.flatMap((part) => [joint, ...forFind(part, isNegated)]).slice(1), ')'];
}

test.runIf(isLinux)('random searches find what find does', () =>
  fc.assert(
    fc.asyncProperty(expression, async (one) => {
      const truth = find(root, '-type', 'f', ...forFind(one)).map((path) => relative(root, path));
      expect(await found(`type:file ${typed(one)}`), typed(one)).toEqual(truth.sort());
    }),
    { numRuns: 300 },
  ),
);

test('a negated word leaves out the folders that have it as a word, and no others', async () => {
  expect(await found('kind:video NOT old')).toEqual(['My Folder/trip.MP4', 'trip.MP4']);
});

test('hidden matches are counted, and listed only while hidden files show', async () => {
  const { service, status } = await openSession(root);
  await expect.poll(() => status().phase).toBe('done');
  const foundWith = async (showHidden) => {
    const view = { ...VIEW, showHidden, search: 'x.log OR trip' };
    return (await service.rows({ view, start: 0, count: 9 })).found;
  };

  expect(await foundWith(false)).toMatchObject({ count: 3, hiddenCount: 1 });
  expect(await foundWith(true)).toMatchObject({ count: 4, hiddenCount: 0 });
});

test.each(['(a OR b', 'size:big'])(
  'the invalid search %s exports nothing, and says why',
  async (text) => {
    const written = [];
    const destination = { label: 'file', write: async (chunks) => void written.push(chunks) };
    const { service } = await openSession(root, { chooseDestination: async () => destination });

    const request = { subject: { kind: 'shown' }, view: { ...VIEW, search: text }, separator: ',' };
    await expect(service.export(request)).rejects.toThrow(/not valid. .*(has no|is not a size)/);
    expect(written).toEqual([]);
  },
);

test('the command has the grammar as --search, and --match still looks for the word OR', () => {
  const query = 'debug.log OR app.log.[0-9]';
  expect(dirscopeJson(['list', root, '--search', query]).names).toEqual(['app.log.1', 'debug.log']);
  expect(dirscopeJson(['list', root, '--match', query]).names).toEqual([]);

  expect(dirscope(['export', root, '--search', 'a OR'])).toMatchObject({ status: 2, stdout: '' });
  expect(dirscope(['list', root, '--search', 'a or b']).stderr).toContain('write OR');
});
