import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PROJECT } from '../../../test/command';
import { growTree, treePlan } from '../../../test/random-tree';
import { entriesOf, scanned } from '../../../test/scanning';
import { FORMAT_ERRORS, read, snapshotOf } from '../../../test/stored';
import { makeTree, manyFiles } from '../../../test/trees';
import { isLinux } from '../../../test/truth';
import { uint32 } from './format';

const VERSION_1 = fs.readFileSync(join(PROJECT, 'test/fixtures/version-1.dirscope'));

function blocksOf(file: Buffer): Buffer[] {
  const blocks = [];
  for (let at = 16; file.readUInt32LE(at) > 0; at += 8 + file.readUInt32LE(at)) {
    blocks.push(inflateRawSync(file.subarray(at + 8, at + 8 + file.readUInt32LE(at))));
  }
  return blocks;
}

/** Builds a snapshot with a valid checksum, so that damaged blocks reach the parser. */
function sealed(blocks: Buffer[]): Buffer {
  const frames = blocks.flatMap((block) => {
    const packed = deflateRawSync(block);
    return [uint32(packed.length, block.length), packed];
  });
  const body = Buffer.concat([VERSION_1.subarray(0, 16), ...frames, uint32(0, 0)]);
  return Buffer.concat([body, createHash('sha256').update(body).digest()]);
}

test('a version 1 file opens whole', async () => {
  const expected = fs.readFileSync(join(PROJECT, 'test/fixtures/version-1.json'), 'utf8');
  const { tree, stored } = await read(VERSION_1);
  expect({ ...stored, rootPath: tree.rootPath, entries: entriesOf(tree) }).toMatchObject(
    JSON.parse(expected),
  );
});

test.runIf(isLinux)('any tree comes back as it was', () =>
  fc.assert(
    fc.asyncProperty(
      treePlan.map(growTree),
      fc.integer({ min: 1, max: 999 }),
      async (root, step) => {
        const { tree } = await scanned(root, { exclude: ['B*'] });
        expect(entriesOf((await read(await snapshotOf(tree), step)).tree)).toEqual(entriesOf(tree));
      },
    ),
  ),
);

test('so does a tree of several blocks', async () => {
  const { tree } = await scanned(makeTree({ a: manyFiles(17_000), b: { c: { d: 1 } } }));
  const file = await snapshotOf(tree);
  expect(blocksOf(file)).toHaveLength(3);
  expect(entriesOf((await read(file)).tree)).toEqual(entriesOf(tree));
});

test('a file that is cut anywhere is called truncated', async () => {
  for (let length = 0; length < VERSION_1.length; length++) {
    await expect(read(VERSION_1.subarray(0, length))).rejects.toMatchObject({ code: 'ETRUNCATED' });
  }
});

test('a change to any byte is noticed', async () => {
  for (let at = 0; at < VERSION_1.length; at++) {
    const damaged = Buffer.from(VERSION_1);
    damaged[at] ^= 0x10;
    expect(FORMAT_ERRORS).toContain(await read(damaged).catch(({ code }) => code));
  }
});

test('damage behind a right checksum gives a sound tree or a clear error', () => {
  const [header, body] = blocksOf(VERSION_1);
  const hits = fc.array(fc.tuple(fc.nat(body.length - 1), fc.nat(255)), {
    minLength: 1,
    maxLength: 4,
  });

  return fc.assert(
    fc.asyncProperty(hits, async (changes) => {
      const damaged = Buffer.from(body);
      for (const [at, byte] of changes) damaged[at] = byte;
      await read(sealed([header, damaged])).then(
        ({ tree }) => expect(entriesOf(tree).every(({ size }) => size >= 0)).toBe(true),
        (error) => expect(FORMAT_ERRORS, error.stack).toContain(error.code),
      );
    }),
    { numRuns: fc.readConfigureGlobal().numRuns * 10 },
  );
});

test.each([
  [Buffer.concat([VERSION_1.subarray(0, 12), uint32(2)]), 'needs a newer Dirscope'],
  [
    Buffer.concat([VERSION_1.subarray(0, 16), uint32(2 ** 23, 2 ** 31)]),
    'limit of 1,073,741,824 bytes',
  ],
  [
    sealed([Buffer.from('{"rootPath":"/","takenAt":0,"entries":1e9}')]),
    'limit of 100,000,000 entries',
  ],
  [
    Buffer.from(VERSION_1.toString('latin1').replace('\r\n', '\n'), 'latin1'),
    'transferred as text',
  ],
])('bad file %# names its cause', async (file, cause) => {
  await expect(read(file)).rejects.toThrow(cause);
});
