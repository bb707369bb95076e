/** Deep folders are opened from one that is held above them: see native/src/core/shortcut.h. */
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { dirscope } from '../../test/command';
import { fill, makeTree, shell, symlinkTo } from '../../test/trees';
import { isLinux } from '../../test/truth';
import { openRootHandle } from '../backends/open-root';
import { Reader, type ReadResult } from '../engine/reader';
import { run } from './toolchains';

test.runIf(isLinux)(
  'the names resolved for each folder of a chain do not grow with it',
  async () => {
    const library = join(makeTree(), 'count_names.so');
    await run('gcc', ['-shared', '-fPIC', 'test/count_names.c', '-ldl', '-o', library]);

    const length = 6000;
    const root = makeTree();
    const thousand = 'd/'.repeat(1000);
    shell(root, `for _ in 1 2 3 4 5 6; do mkdir -p ${thousand}; cd -P ${thousand}; done`);
    const { stdout, stderr } = dirscope(['top', root, '--json'], { env: { LD_PRELOAD: library } });

    // From the root, it would be 3,000 names a folder.
    expect(JSON.parse(stdout).root.folders).toBe(length);
    expect(Number(stderr)).toBeGreaterThanOrEqual(length);
    expect(Number(stderr) / length).toBeLessThan(300);
  },
);

test.runIf(isLinux)('a deep read sees an earlier move, and follows no link', async () => {
  const below = `${'a long name/'.repeat(60)}end`;
  const folder = makeTree();
  fill(join(folder, 'top', below), { file: 1 });

  const { handle } = await openRootHandle(folder);
  let answer: (result: ReadResult) => void;
  const reader = new Reader(
    handle,
    { threads: 1 },
    { onResults: ([result]) => answer(result), onStalled() {} },
  );
  onTestFinished(() => {
    reader.close();
    handle.close();
  });
  const read = () =>
    new Promise<ReadResult>((resolve) => {
      answer = resolve;
      reader.read([{ id: 1, path: `top/${below}`, device: 0 }]);
    });

  expect(await read()).toMatchObject({ error: 0, end: 1 });

  fs.renameSync(join(folder, 'top'), join(folder, 'moved'));
  fill(folder, { top: symlinkTo('moved') });
  expect((await read()).error).not.toBe(0);
});
