import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makeTree } from '../../test/trees';
import { isLinux } from '../../test/truth';
import { globToRegExp } from './glob';

const CHARACTERS = [...'ab1 ()[]+"\'$^-.é😀'];

test.runIf(isLinux)('a glob matches the names that find does', () => {
  const name = fc.string({
    unit: fc.constantFrom(...CHARACTERS, '|', '!', '@', '{'),
    minLength: 1,
    maxLength: 3,
  });
  const names = [...new Set(fc.sample(name, 1500))].filter((one) => one !== '.' && one !== '..');
  const root = makeTree();
  for (const one of names) fs.writeFileSync(join(root, one), '');

  // `?` and negated sets stay clear of wide characters, on which C libraries disagree.
  const piece = fc.constantFrom(
    ...CHARACTERS.filter((one) => one !== '[' && one !== ']'),
    '*',
    '*',
    '?',
    '\\(',
    '\\[',
    '[ab]',
    '[!a]',
    '[]a]',
    '[a-]',
    '[1-9]',
    '[[:digit:]]',
    '{',
  );
  const isNarrow = (text: string) => /^[ -~]*$/.test(text);
  fc.assert(
    fc.property(fc.array(piece, { minLength: 1, maxLength: 4 }), (pieces) => {
      const glob = pieces.join('');
      const compared = (one: string) => isNarrow(one) || !/[?!]/.test(glob);
      const found = execFileSync(
        'find',
        [root, '-mindepth', '1', '-name', glob, '-printf', '%f\\0'],
        { encoding: 'utf8' },
      );
      const expression = globToRegExp(glob);

      expect(names.filter((one) => compared(one) && expression.test(one)).sort()).toEqual(
        found.split('\0').slice(0, -1).filter(compared).sort(),
      );
    }),
    { numRuns: 200 },
  );
});

test.each([
  ['Program Files (x86)', ['Program Files (x86)'], ['Program Files x86']],
  ['*(1)*', ['photo (1).jpg'], ['photo 1.jpg', 'other']],
  ['c++(old)', ['c++(old)'], ['c+old', 'ccold']],
  ['a|b', ['a|b'], ['a', 'b']],
  ['[a', ['[a'], ['a']],
  ['?', ['😀', '\udcff'], ['ab']],
  ['*.(jpg|png)', ['a.jpg', 'a.png'], ['a.(jpg|png)', 'a.gif']],
  ['+(a|b).c', ['abba.c'], ['.c', 'x.c']],
  ['*(a|b)c', ['c', 'abc'], ['xc']],
  ['?(a|b)c', ['c', 'ac'], ['abc']],
  ['(a|b)+', ['abba'], ['a+']],
  ['(?:a|b)', ['a', 'b'], ['x:a']],
  ['*[2020].mkv', ['Film [2020].mkv', 'part2.mkv'], ['part1.mkv']],
  [`[a${'\\a'.repeat(60)}`, [`[${'a'.repeat(61)}`], ['a']],
  ['@(old)', ['old'], ['@(old)']],
  ['!(*.txt)', ['a.md'], ['a.txt']],
  ['(a (1)|b)', ['a (1)', 'b'], ['a 1']],
  ['*.{jpg,p(n)g}', ['a.jpg', 'a.p(n)g'], ['a.png']],
  ['{single}', ['{single}'], ['single']],
  ['v{8..11}', ['v8', 'v10'], ['v1', 'v12']],
  ['{a..c}', ['b'], ['d']],
  ['src/**/*.ts', ['src/a.ts', 'src/.b/c/d.ts'], ['a.ts', 'src/a.js']],
  ['*/x', ['a/x'], ['a/b/x']],
  ['a[!b]c', ['axc'], ['abc', 'a/c']],
])('%s', (glob, matching, others) => {
  const expression = globToRegExp(glob);
  expect([...matching, ...others].filter((name) => expression.test(name))).toEqual(matching);
});
