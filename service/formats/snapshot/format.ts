/** The layout of a snapshot: see docs/formats.md. Reader and writer share these pieces. */
import * as v from 'valibot';
import type { Column } from '../../../shared/columns';
import { corrupt } from '../format-error';
import { LIMITS } from '../limits';

export const VERSION = 1;
export const DIGEST_BYTES = 32;

export const headerSchema = v.object({
  rootPath: v.pipe(v.string(), v.nonEmpty(), v.maxLength(LIMITS.pathBytes), v.excludes('\0')),
  takenAt: v.nullable(v.pipe(v.number(), v.minValue(-8.64e15), v.maxValue(8.64e15))),
  entries: v.pipe(v.number(), v.integer(), v.minValue(1)),
});

export type Header = v.InferOutput<typeof headerSchema>;

const ARRAY_TYPES: Record<number, (new (length: number) => Column) | undefined> = {
  1: Uint8Array,
  2: Uint16Array,
  4: Uint32Array,
  8: Float64Array,
};

export function uint32(...values: number[]): Buffer {
  return Buffer.from(new Uint32Array(values).buffer);
}

/**
 * A column's width, then all first bytes, all second bytes, and so on. This byte shuffle puts
 * similar bytes together, which compresses better.
 */
export function encodeColumn(column: Column): Uint8Array {
  const { length, BYTES_PER_ELEMENT: width } = column;
  const bytes = new Uint8Array(column.buffer, column.byteOffset, column.byteLength);
  const planes = new Uint8Array(1 + bytes.length);
  planes[0] = width;

  for (let plane = 0, to = 1; plane < width; plane++) {
    for (let at = 0; at < length; at++) planes[to++] = bytes[at * width + plane];
  }
  return planes;
}

/** Reads an unpacked block from front to back. It never reads, or allocates, past its size. */
export class BlockReader {
  private position = 0;

  constructor(private readonly block: Buffer) {}

  get isAtEnd(): boolean {
    return this.position === this.block.length;
  }

  uint32(): number {
    return this.next(4).readUInt32LE();
  }

  /** Returns a copy, so that the block itself can be garbage-collected. */
  bytes(length: number): Uint8Array {
    return new Uint8Array(this.next(length));
  }

  column(length: number): Column {
    const [width] = this.next(1);
    const ArrayType = ARRAY_TYPES[width];
    if (!ArrayType) throw corrupt('a column has an unknown width');
    if (width === 1) return this.bytes(length);

    const planes = this.next(length * width);
    const column = new ArrayType(length);
    const bytes = new Uint8Array(column.buffer);
    for (let plane = 0, from = 0; plane < width; plane++) {
      for (let to = plane; to < bytes.length; to += width) bytes[to] = planes[from++];
    }
    return column;
  }

  wholeNumbers(length: number): Column {
    const column = this.column(length);
    for (let at = 0; column instanceof Float64Array && at < length; at++) {
      if (!Number.isInteger(column[at]) || column[at] < 0) throw corrupt('a number is not whole');
    }
    return column;
  }

  private next(length: number): Buffer {
    if (length > this.block.length - this.position) throw corrupt('a block is too short');
    this.position += length;
    return this.block.subarray(this.position - length, this.position);
  }
}
