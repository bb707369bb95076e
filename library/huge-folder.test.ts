/** A listing so large that it is packed on its own thread, and taken in over several turns. */

import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeTree } from '../test/trees';
import { testsAll } from '../test/truth';
import { scanDir } from '.';

const COUNT = 200_000;

test.runIf(testsAll)('a huge folder arrives whole, with the time of each entry', async () => {
  // Hard links are quick to make. No file system allows very many to one file.
  const originals = makeTree();
  const root = makeTree();
  for (let at = 0; at < COUNT; at++) {
    const original = join(originals, `${at % 400}`);
    if (at < 400) fs.writeFileSync(original, Buffer.alloc(at));
    if (at < 400) fs.utimesSync(original, at, at);
    fs.linkSync(original, join(root, `${at}`));
  }

  const entries = [...(await scanDir(root))];
  const wrong = entries.filter(
    ({ name, size, modified }, at) =>
      name !== `${at}` || size !== at % 400 || modified.getTime() !== size * 1000,
  );
  expect([entries.length, wrong]).toEqual([COUNT, []]);
});
