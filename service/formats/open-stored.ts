/** Reads a stored scan from a stream, detecting its format from its content. */
import { forFs, fs } from '../../native/engine/fs';
import { DirscopeError, explain } from '../../shared/errors';
import { printable } from '../../shared/names';
import { inSlices } from '../jobs/steps';
import { ByteStream } from './byte-stream';
import { FormatError, foreign } from './format-error';
import { addUpAll } from './loading';
import { isAllocationFailure, outOfMemory } from './memory';
import type { StoredScan } from './stored';
import { formatOf, HEAD_BYTES } from './table';

async function recognize(given: ByteStream, signal: AbortSignal | undefined): Promise<StoredScan> {
  // Only one layer is unpacked, which bounds what a small file can cost.
  const { unpack } = formatOf(await given.peek(HEAD_BYTES));
  const input = unpack ? new ByteStream(await unpack(given)) : given;

  const head = await input.peek(HEAD_BYTES);
  if (head.length === 0) throw new FormatError('ETRUNCATED', 'it is empty');

  const { read, refusal } = formatOf(head);
  if (!read) throw foreign(refusal);
  return read(input, signal);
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
    await inSlices(addUpAll(opened.tree), signal);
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
