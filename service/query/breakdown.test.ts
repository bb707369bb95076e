import { expect, test } from 'vitest';
import { ncduWith, read } from '../../test/stored';
import { ROOT } from '../index/tree/ids';
import { breakDown } from './breakdown';

test('a file dated over a day ahead has an age group of its own', async () => {
  const now = Math.floor(Date.now() / 1000);
  const files = [now - 60, now + 3600, Date.UTC(2500, 0) / 1000].map(
    (time) => `{"name":"${time}","mtime":${time}}`,
  );
  const { tree } = await read(ncduWith(files.join()));
  expect(await breakDown(tree, ROOT, { by: 'age', measure: 'size' })).toMatchObject([
    { label: 'In the future', query: 'type:file modified:>now', count: 1 },
    { label: 'Under a week', count: 2 },
  ]);
});
