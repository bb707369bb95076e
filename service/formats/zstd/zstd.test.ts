import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { entriesOf } from '../../../test/scanning';
import { FORMAT_ERRORS, ncduWith, read } from '../../../test/stored';
import { makeTree } from '../../../test/trees';
import { testsAll } from '../../../test/truth';

const zstd = (input: string, ...flags: string[]) => execFileSync('zstd', flags, { input });
const entriesIn = async (file, step?) => entriesOf((await read(file, step)).tree);
const exportOf = (count: number) =>
  ncduWith(Array.from({ length: count }, (_, at) => `{"name":"f${at}","asize":${at}}`).join());

describe.runIf(testsAll)('an export packed by zstd', () => {
  // The long run of spaces makes blocks of one repeated byte.
  const text = exportOf(300).replace(',{"name"', `,${' '.repeat(400_000)}{"name"`);

  function fromFile(): Buffer {
    const file = join(makeTree(), 'export');
    fs.writeFileSync(file, text);
    return execFileSync('zstd', ['-c', file]);
  }

  test.each(
    Object.entries({
      'as a stream without a checksum, as by ncdu': () => zstd(text, '--no-check'),
      'from a file': fromFile,
      'in frames, with a skippable one': () =>
        Buffer.concat([
          Buffer.from('502a4d18020000000102', 'hex'),
          ...[text.slice(0, 1), '', text.slice(1)].map((part) => zstd(part)),
        ]),
    }),
  )('opens %s', async (_, pack) => {
    for (const step of [1, 65_536])
      expect(await entriesIn(pack(), step)).toEqual(await entriesIn(text));
  });

  test('is refused with the cause', async () => {
    const packed = zstd(text);
    for (const length of [4, 6, 8, 100, packed.length - 1])
      await expect(read(packed.subarray(0, length))).rejects.toThrow('truncated');

    const wrongChecksum = Buffer.concat([packed.subarray(0, -4), Buffer.alloc(4)]);
    await expect(read(wrongChecksum)).rejects.toThrow('zstd data is damaged');
    await expect(read(Buffer.concat([packed, Buffer.from('x')]))).rejects.toThrow('damaged');
    await expect(read(Buffer.from('28b52ffd00a0', 'hex'))).rejects.toThrow('in a zstd window');
  });

  test('is never misread after damage', async () => {
    const packed = zstd(exportOf(100));
    const expected = await entriesIn(packed);
    const damage = fc.tuple(fc.nat(packed.length - 1), fc.integer({ min: 1, max: 255 }));

    await fc.assert(
      fc.asyncProperty(damage, async ([at, bits]) => {
        const damaged = Buffer.from(packed);
        damaged[at] ^= bits;
        await entriesIn(damaged).then(
          (entries) => expect(entries).toEqual(expected),
          (error) => expect(FORMAT_ERRORS, error.stack).toContain(error.code),
        );
      }),
    );
  });
});
