import { truncated } from './format-error';

/** Bytes from a file or a pipe, in pieces of the reader's choosing. */
export class ByteStream implements AsyncIterable<Buffer> {
  private readonly source: AsyncIterator<Buffer>;
  private buffered: Buffer = Buffer.alloc(0);

  constructor(chunks: AsyncIterable<Buffer>) {
    this.source = chunks[Symbol.asyncIterator]();
  }

  /** The next bytes, without consuming them. At the end of the stream there may be fewer. */
  async peek(length: number): Promise<Buffer> {
    const pieces = this.buffered.length > 0 ? [this.buffered] : [];
    for (let total = this.buffered.length; total < length; ) {
      const { done, value } = await this.source.next();
      if (done) break;
      pieces.push(value);
      total += value.length;
    }

    this.buffered =
      pieces.length === 1 && Buffer.isBuffer(pieces[0]) ? pieces[0] : Buffer.concat(pieces);
    return this.buffered.subarray(0, length);
  }

  async startsWith(bytes: Uint8Array): Promise<boolean> {
    return (await this.peek(bytes.length)).equals(bytes);
  }

  async take(length: number): Promise<Buffer> {
    const bytes = await this.peek(length);
    if (bytes.length < length) throw truncated();
    this.buffered = this.buffered.subarray(length);
    return bytes;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    while ((await this.peek(1)).length > 0) yield await this.take(this.buffered.length);
  }
}
