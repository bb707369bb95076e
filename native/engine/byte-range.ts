/** Some bytes within a larger array. It costs a fraction of a `subarray`, and each name needs one. */
export class ByteRange {
  constructor(
    readonly bytes: Uint8Array,
    readonly start = 0,
    readonly end = bytes.length,
  ) {}

  get length(): number {
    return this.end - this.start;
  }

  /** Returns where the copy ends. */
  copyTo(target: Uint8Array, offset: number): number {
    const { bytes, start, end } = this;
    for (let at = start; at < end; at++) target[offset++] = bytes[at];
    return offset;
  }

  view(): Uint8Array {
    return this.bytes.subarray(this.start, this.end);
  }

  /** One character for each byte. */
  toString(): string {
    return Buffer.from(this.view()).toString('latin1');
  }
}
