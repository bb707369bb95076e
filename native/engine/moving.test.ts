import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { makeTree } from '../../test/trees';
import { fs } from './fs';
import { claimAndRename, renameError } from './moving';

afterEach(() => vi.restoreAllMocks());

test.each([
  { isCarriedOut: true, left: 'new' },
  { isCarriedOut: false, left: 'old' },
])('a rename that reports an error leaves the entry as $left', async ({ isCarriedOut, left }) => {
  const root = makeTree({ old: 'only copy' });
  vi.spyOn(fs.promises, 'rename').mockImplementation(async (from, to) => {
    if (isCarriedOut) fs.renameSync(from, to);
    throw renameError('EIO');
  });
  fs.symlinkSync('old', join(root, 'old link'));

  await expect(claimAndRename(join(root, 'old link'), join(root, 'new link'))).rejects.toThrow();
  expect(fs.readdirSync(root).sort()).toEqual(['old', `${left} link`].sort());
  expect(fs.readlinkSync(join(root, `${left} link`))).toBe('old');
});
