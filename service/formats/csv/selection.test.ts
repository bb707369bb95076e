import fs from 'node:fs';
import { join, relative } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isWithin, namesIn } from '../../../shared/paths';
import { openSession, RULES, VIEW } from '../../../test/session';
import { makeTree } from '../../../test/trees';
import { readCsv } from '../../../test/truth';

const sample = () =>
  makeTree({ a: { b: { c: { d: 1 }, e: 20 }, f: 300 }, ab: { g: 4000 }, h: {}, i: 5, j: 60 });

async function open(root: string, rules = RULES) {
  const chunks: Buffer[] = [];
  async function write(written) {
    for await (const chunk of written) chunks.push(Buffer.from(chunk));
  }
  const host = { chooseDestination: async (label) => ({ label, write }) };
  const { service } = await openSession(root, host, { rules });

  return async (options) => {
    const subject = { kind: 'selection', withContents: true, ...options };
    const { rows } = await service.export({ subject, view: VIEW, separator: ',' });
    const written = readCsv(Buffer.concat(chunks.splice(0)));
    expect(written).toHaveLength(rows);
    return written.map(({ path }) => relative(root, path).replaceAll('\\', '/'));
  };
}

test('any selection gives its rows and their contents, each once', async () => {
  const root = sample();
  const exported = await open(root);
  const below = fs.readdirSync(root, { recursive: true, encoding: 'utf8' });
  const all = ['', ...below.map((path) => path.replaceAll('\\', '/'))];

  const choices = fc.record({
    paths: fc.shuffledSubarray(all),
    withContents: fc.boolean(),
    depth: fc.constantFrom(undefined, 0, 1, 2),
    only: fc.constantFrom(undefined, 'folders', 'files'),
    sort: fc.constantFrom(undefined, { column: 'size', descending: true }),
  });
  await fc.assert(
    fc.asyncProperty(choices, async (options) => {
      const { paths, withContents, depth = Number.POSITIVE_INFINITY, only } = options;
      const levels = withContents ? depth : 0;
      const isTaken = (path: string) =>
        paths.some(
          (top) => isWithin(path, top) && namesIn(path).length - namesIn(top).length <= levels,
        );
      const isOfType = (path: string) =>
        !only || fs.statSync(join(root, path)).isDirectory() === (only === 'folders');

      expect((await exported(options)).sort()).toEqual(all.filter(isTaken).filter(isOfType).sort());
    }),
    { numRuns: 300 },
  );
});

test('the order is the chosen one, and not that of the clicks', async () => {
  const exported = await open(sample());
  const paths = ['j', 'ab', 'a/b/c', 'a/b', 'i'];
  const sort = { column: 'size', descending: true };

  expect((await exported({ paths })).join(' ')).toBe('a/b a/b/c a/b/c/d a/b/e ab ab/g i j');
  expect((await exported({ paths, sort, withContents: false })).join(' ')).toBe('ab j a/b i a/b/c');
  expect((await exported({ paths, sort, only: 'files' })).join(' ')).toBe('ab/g j a/b/e i a/b/c/d');
});

test('a selected row that is excluded has its row, and one that has gone has none', async () => {
  const exported = await open(sample(), { ...RULES, exclude: ['b'] });
  expect(await exported({ paths: ['a', 'a/b', 'gone'] })).toEqual(['a', 'a/f', 'a/b']);
});
