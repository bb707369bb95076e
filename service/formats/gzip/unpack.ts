import { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { codeOf } from '../../../shared/errors';
import type { ByteStream } from '../byte-stream';
import { corrupt, truncated } from '../format-error';

export async function* gunzipped(input: ByteStream): AsyncGenerator<Buffer> {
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
