import fc from 'fast-check';
import { expect, test } from 'vitest';
import { growTree, treePlan } from '../../../test/random-tree';
import { entriesOf, scanned } from '../../../test/scanning';
import { withExclusions } from '../../formats/open-source';

const PIECES = ['a', 'b', 'B', '0', '10', 'é', '😀', '\udce9', '.', ' ', '\\\\', '\\a'];
const SYNTAX = ['*', '*', '?', '**', '/', '[ab]', '[!0]', '[1\\/]', '{a,B}', '(0|b)'];
const glob = fc
  .array(fc.constantFrom(...PIECES, ...SYNTAX), { minLength: 1, maxLength: 3 })
  .map((pieces) => pieces.join(''))
  .filter((text) => !/^\.?\/+$/.test(text));

const totalsOf = (entries) =>
  entries
    .filter(({ type, leftOut }) => type === 'directory' && !leftOut)
    .map(({ path, size, files, folders }) => ({ path, size, files, folders }));

test.each(['folders', 'entries'])(
  'a scan for %s, which matches only flagged names, excludes what matching all names does',
  (detail) =>
    fc.assert(
      fc.asyncProperty(
        treePlan.map(growTree),
        fc.array(glob, { minLength: 1, maxLength: 3 }),
        async (root, exclude) => {
          const { tree } = await scanned(root, { exclude, detail });
          const afterwards = await withExclusions(await scanned(root), exclude);
          expect(totalsOf(entriesOf(tree))).toEqual(totalsOf(entriesOf(afterwards.tree)));
        },
      ),
    ),
);
