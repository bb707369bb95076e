/** Frames, numbers and texts as they pass between the app and the agent. native/src/agent/wire.h is the other side. */

/** What follows "DIRSCOPE " in the agent's first line. */
export const GREETING = 'AGENT 1';

export const RequestKind = {
  CaseTable: 0,
  OpenTable: 1,
  CloseTable: 2,
  OpenReader: 3,
  CloseReader: 4,
  Submit: 5,
  Promote: 6,
  Tick: 7,
  Place: 8,
} as const;

export const ReplyKind = { Reads: 0, Stalled: 1, Place: 2 } as const;

export const LENGTH_BYTES = 4;

/** A frame has whole folders, and this is enough for one of 30 million entries. */
export const MAX_FRAME_BYTES = 2 ** 30;

/** The agent has sent what it never would. The message can follow a colon. */
export class Nonsense extends Error {}

export type Field = number | boolean | Uint8Array;

function pushNumber(bytes: number[], value: number): void {
  for (; value >= 0x80; value = Math.floor(value / 0x80)) bytes.push((value % 0x80) | 0x80);
  bytes.push(value);
}

export function encodeFrame(fields: readonly Field[]): Buffer {
  const bytes: number[] = new Array(LENGTH_BYTES).fill(0);
  for (const field of fields) {
    pushNumber(bytes, typeof field === 'object' ? field.length : Number(field));
    if (typeof field === 'object') for (const byte of field) bytes.push(byte);
  }

  const frame = Buffer.from(bytes);
  frame.writeUInt32LE(frame.length - LENGTH_BYTES);
  return frame;
}

/** Reads one frame, without its length. It throws `Nonsense` rather than read past the end. */
export class Decoder {
  private at = 0;

  constructor(readonly bytes: Uint8Array) {}

  get remaining(): number {
    return this.bytes.length - this.at;
  }

  /** Seven bits to a byte, lowest first. The top bit says that more follow. */
  number(most = 2 ** 32 - 1): number {
    const { bytes } = this;
    let value = 0;
    for (let scale = 1; this.at < bytes.length && scale <= 2 ** 63; scale *= 0x80) {
      const byte = bytes[this.at++];
      value += (byte & 0x7f) * scale;
      if (byte >= 0x80) continue;
      if (value > most) throw new Nonsense('a number is out of range');
      return value;
    }
    throw new Nonsense('a number has no end');
  }

  /** Passes over so many bytes, and returns where they start. */
  skip(count: number): number {
    if (count > this.remaining) throw new Nonsense('a text is cut short');
    this.at += count;
    return this.at - count;
  }

  text(): Uint8Array {
    const length = this.number();
    const start = this.skip(length);
    return this.bytes.subarray(start, start + length);
  }
}
