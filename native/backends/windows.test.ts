/** Decisions that matter only on Windows, tried with made-up answers. */
import { afterEach, expect, test, vi } from 'vitest';
import { Flag, type Position, Type } from '../../shared/batch';
import { buildBatch } from '../../shared/batch-builder';
import { makeTree, symlinkTo } from '../../test/trees';
import { fs } from '../engine/fs';
import { MountMap } from '../engine/mounts';
import { readOnce } from '../engine/read-once';
import { DEFAULT_READ_OPTIONS } from '../engine/reader';
import { EntryClassifier, mayEnter } from '../engine/rules';
import { nodeBackend } from './node/backend';
import { wslFlagsOf } from './node/wsl';

afterEach(() => vi.restoreAllMocks());

test.each([
  ['\\\\wsl$\\Ubuntu\\proc', Flag.Mount | Flag.Pseudo],
  ['\\\\WSL.localhost\\Debian\\sys\\fs', Flag.Pseudo],
  ['\\\\wsl$\\Ubuntu\\dev', Flag.Mount],
  ['\\\\wsl$\\Ubuntu\\mnt\\c', Flag.Mount],
  ['\\\\wsl$\\Ubuntu\\mnt\\c\\Users', 0],
  ['\\\\wsl$\\Ubuntu\\mnt\\data', 0],
  ['\\\\wsl$\\Ubuntu\\home\\proc', 0],
  ['\\\\wsl$\\proc', 0],
  ['\\\\server\\share\\proc', 0],
])('the folder %s has the flags %i', (path, flags) => {
  expect(wslFlagsOf(path)).toBe(flags);
});

test("node:fs opens a root where the system's realpath fails", async () => {
  const real = makeTree({ file: 1 });
  const fail = () => {
    throw Object.assign(new Error('realpath'), { code: 'EISDIR' });
  };
  const root = nodeBackend.createRoot(`${makeTree({ link: symlinkTo(real) })}/link`);
  vi.spyOn(fs.promises, 'realpath').mockImplementation(fail);
  vi.spyOn(fs.realpathSync, 'native').mockImplementation(fail);

  const { start, end } = await readOnce(root, '', {});
  expect([end - start, root.location().path]).toEqual([1, real]);
  expect([...root.readSync(DEFAULT_READ_OPTIONS).counts]).toEqual([1]);
  root.close();
});

const [RECALL_ON_OPEN, RECALL_ON_DATA_ACCESS] = [0x4_0000, 0x40_0000];

test.each([
  [RECALL_ON_DATA_ACCESS, true, true],
  [RECALL_ON_DATA_ACCESS, false, false],
  [RECALL_ON_DATA_ACCESS | RECALL_ON_OPEN, true, false],
  [RECALL_ON_OPEN, true, false],
])('a cloud folder with attributes %i, the rule being %s', (mode, isMeasuring, isEntered) => {
  const flags = Flag.Cloud | Flag.WindowsAttributes;
  const batch = buildBatch([{ name: Buffer.from('Photos'), type: Type.Directory, flags, mode }]);
  const rules = { crossMounts: false, isMeasuring };
  const parent = { flags: 0, path: () => '', ancestry: () => [] };

  new EntryClassifier(rules, new MountMap('C:\\', [])).classifyOne(batch, 0 as Position, parent);
  expect(mayEnter(batch, 0 as Position)).toBe(isEntered);
  // Removal warns by this flag.
  expect(batch.flags[0] & Flag.Cloud).toBe(Flag.Cloud);
});
