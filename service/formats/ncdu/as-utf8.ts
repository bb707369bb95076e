import type { ByteStream } from '../byte-stream';

const UTF8_MARK = Buffer.from('efbbbf', 'hex');

/**
 * Converts UTF-16, which PowerShell's `>` writes, to UTF-8. JSON starts with an ASCII character, so
 * UTF-16 can be detected even without a byte-order mark.
 */
export async function* asUtf8(input: ByteStream): AsyncGenerator<Buffer> {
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
