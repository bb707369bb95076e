import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { deflateRawSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { Type } from '../../shared/batch';
import { NUMBER_COLUMNS } from '../../shared/columns';
import { CLI, dirscopeJson } from '../../test/command';
import { ncduWith } from '../../test/stored';
import { isLinux } from '../../test/truth';
import { encodeColumn, uint32, VERSION } from './snapshot/format';
import { MAGIC } from './snapshot/magic';

test('a huge folder opens with a small heap', () => {
  const files = Array.from({ length: 100_000 }, (_, at) => `{"name":"f${at}","asize":1}`);
  const env = { NODE_OPTIONS: '--max-old-space-size=32' };
  expect(dirscopeJson(['top', '-'], { input: ncduWith(files.join()), env }).root.size).toBe(
    100_000,
  );
});

function* endlessExport(entry: string): Generator<Buffer> {
  yield Buffer.from('[1,2,{},[{"name":"/top"}');
  const chunk = Buffer.from(`,${entry}`.repeat(100));
  for (;;) yield chunk;
}

function framed(block: Buffer): Buffer {
  const packed = deflateRawSync(block, { level: 1 });
  return Buffer.concat([uint32(packed.length, block.length), packed]);
}

/** A snapshot's block with one listing of so many folders. */
function foldersBlock(count: number): Buffer {
  const bytes = (value: number) => encodeColumn(new Uint8Array(count).fill(value));
  return Buffer.concat([
    uint32(1, count),
    encodeColumn(Uint32Array.of(count)),
    encodeColumn(Uint8Array.of(0)),
    ...[bytes(1), Buffer.alloc(count, 'a'), bytes(0)],
    ...NUMBER_COLUMNS.map(({ name, kind }) => {
      if (kind === 'time') return encodeColumn(new Float64Array(count));
      return bytes(name === 'types' ? Type.Directory : 0);
    }),
  ]);
}

function* endlessSnapshot(): Generator<Buffer> {
  const header = Buffer.from(JSON.stringify({ rootPath: '/top', takenAt: null, entries: 1 }));
  yield Buffer.concat([MAGIC, uint32(VERSION), framed(header), framed(foldersBlock(1))]);
  const block = framed(foldersBlock(10_000));
  for (;;) yield block;
}

describe.runIf(isLinux)('under a memory cap', () => {
  const file = `{"name":"${'a'.repeat(4000)}"}`;

  test.each([
    ['export of one folder', () => endlessExport(file)],
    ['export of many folders', () => endlessExport(`[{"name":"a"},${file}]`)],
    ['snapshot', endlessSnapshot],
  ])('an endless %s is refused', async (_, chunks) => {
    const child = spawn('prlimit', [`--data=${300 * 2 ** 20}`, process.execPath, CLI, 'top', '-']);
    // The pipe breaks when the command gives up.
    pipeline(Readable.from(chunks()), child.stdin).catch(() => {});

    const [errors, [status]] = await Promise.all([text(child.stderr), once(child, 'exit')]);
    expect(errors).toContain('it needs more memory than is free');
    expect(status).toBe(2);
  });
});
