/** Opens a snapshot or an ncdu export, detecting the format from its content. */
import { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { forFs, fs } from '../../native/engine/fs';
import { codeOf, DirscopeError, explain } from '../../shared/errors';
import { printable } from '../../shared/names';
import { updateTotals } from '../index/tree/totals';
import { ByteStream } from './byte-stream';
import { corrupt, FormatError, truncated } from './format-error';
import { isAllocationFailure, outOfMemory } from './memory';
import { readNcdu } from './ncdu/reader';
import { MAGIC } from './snapshot/format';
import { readSnapshot } from './snapshot/reader';
import type { StoredScan } from './stored';
import { startsWithZstd, unzstd } from './zstd';

const GZIP = Buffer.from('1f8b', 'hex');
const UTF8_MARK = Buffer.from('efbbbf', 'hex');

const FOREIGN_HEAD_BYTES = 512;
const FOREIGN: [magic: Buffer, what: string, offset?: number][] = [
  [
    Buffer.from('\xbfncduEX1', 'latin1'),
    "it is in ncdu's binary format; export it with -o, not -O",
  ],
  [Buffer.from('PK\x03\x04'), 'it is a zip archive; unpack it first'],
  [Buffer.from('\ufeffpath'), 'it is a CSV export, which cannot be opened again; save a snapshot'],
  [
    Buffer.from('\xff\xfeD\0I\0R\0', 'latin1'),
    'it is a snapshot that was mangled as text; write it with -o',
  ],
  [Buffer.from('NTFS    '), 'an NTFS image cannot be piped or compressed; give its own path', 3],
  [Buffer.from('-FVE-FS-'), 'it is encrypted with BitLocker; unlock it first', 3],
  [
    Buffer.from('000055aa', 'hex'),
    'it is a disk, but not an NTFS volume; if it has partitions, give the NTFS one',
    508,
  ],
];

async function* gunzipped(input: ByteStream): AsyncGenerator<Buffer> {
  const gunzip = createGunzip({ chunkSize: 256 * 1024 });
  Readable.from(input)
    .on('error', (error) => gunzip.destroy(error))
    .pipe(gunzip);

  try {
    yield* gunzip;
  } catch (error) {
    if (codeOf(error) === 'Z_BUF_ERROR') throw truncated();
    throw codeOf(error)?.startsWith('Z_') ? corrupt('its gzip data is damaged') : error;
  }
}

/**
 * Converts UTF-16, which PowerShell's `>` writes, to UTF-8. JSON starts with an ASCII character, so
 * UTF-16 can be detected even without a byte-order mark.
 */
async function* asUtf8(input: ByteStream): AsyncGenerator<Buffer> {
  const start = (await input.peek(2)).toString('hex');
  const encoding = /^(?:fffe|..00)/.test(start)
    ? 'utf-16le'
    : /^(?:feff|00)/.test(start) && 'utf-16be';

  if (encoding) {
    const decoder = new TextDecoder(encoding);
    for await (const chunk of input) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  } else {
    if (await input.startsWith(UTF8_MARK)) await input.take(UTF8_MARK.length);
    yield* input;
  }
}

async function unpacked(input: ByteStream): Promise<ByteStream> {
  if (await input.startsWith(GZIP)) return new ByteStream(gunzipped(input));
  return (await startsWithZstd(input)) ? new ByteStream(unzstd(input)) : input;
}

async function recognize(given: ByteStream, signal: AbortSignal | undefined): Promise<StoredScan> {
  const input = await unpacked(given);

  const start = await input.peek(MAGIC.length);
  if (start.length === 0) throw new FormatError('ETRUNCATED', 'it is empty');
  if (start.subarray(0, 8).equals(MAGIC.subarray(0, Math.min(start.length, 8)))) {
    return readSnapshot(input, signal);
  }

  const head = await input.peek(FOREIGN_HEAD_BYTES);
  for (const [magic, what, offset = 0] of FOREIGN) {
    if (magic.equals(head.subarray(offset, offset + magic.length))) {
      throw new FormatError('EFOREIGN', what);
    }
  }
  return readNcdu(asUtf8(input), signal);
}

/** `label` names the input in errors. */
export async function readStored(
  chunks: AsyncIterable<Buffer>,
  label: string,
  signal?: AbortSignal,
): Promise<StoredScan> {
  try {
    const opened = await recognize(new ByteStream(chunks), signal);
    opened.tree.isStored = true;
    updateTotals(opened.tree);
    return opened;
  } catch (thrown) {
    signal?.throwIfAborted();
    const error = isAllocationFailure(thrown) ? outOfMemory() : thrown;
    if (!(error instanceof FormatError)) throw explain(error, 'read', label);
    throw new DirscopeError(
      error.code,
      `Cannot open ${printable(label)}: ${error.message}.`,
      label,
    );
  }
}

export async function openStored(path: string, signal?: AbortSignal): Promise<StoredScan> {
  const file = fs.createReadStream(forFs(path), { highWaterMark: 2 ** 20, signal });
  // `readStored` gets every error that matters. Ignore any that comes after it has stopped reading.
  file.on('error', () => {});
  return readStored(file, path, signal).finally(() => file.destroy());
}
