/** What makes scripts/setup.mjs build again. A needless build empties `out/` under its readers. */
import fs from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { isStale } from '../../scripts/run.mjs';
import { PROJECT } from '../../test/command';
import { dated, makeTree } from '../../test/trees';

test.each([
  ['engine.ts', true],
  ['engine.test.ts', false],
  ['build/Release/dirscope.node', false],
  ['prebuilds/linux-x64/dirscope.node', false],
])('a change to native/%s outdates the bundle: %s', (changed, outdates) => {
  const old = dated(1, '2020-01-01');
  const checkout = makeTree({
    'bundle.js': dated(1, '2021-01-01'),
    native: {
      'engine.ts': old,
      'engine.test.ts': old,
      build: { Release: { 'dirscope.node': old } },
      prebuilds: { 'linux-x64': { 'dirscope.node': old } },
    },
  });
  const fromProject = (path: string) => relative(PROJECT, join(checkout, path));

  fs.appendFileSync(join(checkout, 'native', changed), '\n');
  expect(isStale(fromProject('bundle.js'), [fromProject('native')])).toBe(outdates);
});
