import { afterEach, expect, test, vi } from 'vitest';
import { Type } from '../../../shared/batch';
import { errorNumber } from '../../../shared/errors';
import { makeTree } from '../../../test/trees';
import { fs } from '../../engine/fs';
import { DEFAULT_READ_OPTIONS } from '../../engine/reader';
import { listFolder, listFolderSync } from './listing';

afterEach(() => vi.restoreAllMocks());

/** Makes Node fail as it does where listings carry no types, and one lstat fails. */
function breakEntry(name: string): void {
  const failWhen = (object, method, shouldFail) => {
    const real = object[method];
    vi.spyOn(object, method).mockImplementation((...args) => {
      if (shouldFail(...args)) throw Object.assign(new Error('lstat'), { code: 'EIO' });
      return real(...args);
    });
  };
  const wantsTypes = (_, options) => options?.withFileTypes;
  const isBroken = (path) => String(path).endsWith(name);

  failWhen(fs, 'readdirSync', wantsTypes);
  failWhen(fs.promises, 'readdir', wantsTypes);
  failWhen(fs, 'lstatSync', isBroken);
  failWhen(fs.promises, 'lstat', isBroken);
}

test.each([listFolder, listFolderSync])('one bad entry spares the others (%#)', async (list) => {
  const root = makeTree({ folder: {}, bad: 1, good: 2 });
  breakEntry('bad');

  for (const stats of [true, false]) {
    const options = { ...DEFAULT_READ_OPTIONS, sorted: true, stats };
    expect(await list(root, { options, isMount: () => false, advance() {} })).toMatchObject([
      { type: Type.Directory },
      { error: errorNumber('EIO') },
      { type: Type.File },
    ]);
  }
});
