/** Makes batches of a frame of reads. native/src/agent/encode_reads.cc is the other side, and says how they are packed. */
import { Type } from '../../../shared/batch';
import { narrowColumn } from '../../../shared/batch-builder';
import { assembleBatch, type Batch, type Column } from '../../../shared/columns';
import { READ_ERROR_COUNT } from '../../../shared/errors';
import type { Packed } from '../../engine/backend';
import { type Decoder, MAX_FRAME_BYTES, Nonsense } from './wire';

const Has = {
  Kind: 1,
  Mode: 2,
  Links: 4,
  Allocated: 8,
  Modified: 16,
  Target: 32,
  Created: 64,
  Device: 128,
  InodeHigh: 256,
} as const;

const USUAL_BLOCK_BYTES = 4096;
const MAX_SIZE = 2 ** 64;
const MAX_TIME = 2 ** 50;
const MAX_NAME_BYTES = 4096;
const MAX_TARGET_BYTES = 100_000;
/** The flags above these are the service's own. */
const MAX_FLAGS = 31;

/** The least that each takes in a frame. So a small frame cannot have much memory set aside. */
const MIN_READ_BYTES = 4;
const MIN_ENTRY_BYTES = 5;

const unzigzag = (value: number): number => (value % 2 ? -(value + 1) / 2 : value / 2);

/** The names or the link targets of a batch. */
class Texts {
  readonly ends: Uint32Array;
  private bytes = new Uint8Array(1024);
  private lastStart = 0;
  private used = 0;

  constructor(count: number) {
    this.ends = new Uint32Array(count);
  }

  /** Reads the text of an entry, whose first `shared` bytes are those of the text before. */
  read(frame: Decoder, at: number, shared: number, maxBytes: number): void {
    if (shared > this.used - this.lastStart)
      throw new Nonsense('a name starts with more than there is');
    const length = frame.number(maxBytes - shared);
    const start = frame.skip(length);
    this.makeRoom(shared + length);

    const { bytes, lastStart } = this;
    let { used } = this;
    this.lastStart = used;
    for (let index = 0; index < shared; index++) bytes[used++] = bytes[lastStart + index];
    for (let index = 0; index < length; index++) bytes[used++] = frame.bytes[start + index];
    this.ends[at] = this.used = used;
  }

  leaveEmpty(at: number): void {
    this.ends[at] = this.used;
  }

  finish(): [Uint8Array, Column] {
    return [this.bytes.slice(0, this.used), narrowColumn(this.ends)];
  }

  private makeRoom(more: number): void {
    const needed = this.used + more;
    if (needed <= this.bytes.length) return;
    if (needed > MAX_FRAME_BYTES) throw new Nonsense('a folder has too many names');

    const larger = new Uint8Array(needed * 2);
    larger.set(this.bytes);
    this.bytes = larger;
  }
}

function decodeEntries(frame: Decoder, count: number, withCreated: boolean): Batch {
  if (count * MIN_ENTRY_BYTES > frame.remaining) throw new Nonsense('entries are missing');

  const [names, targets] = [new Texts(count), new Texts(count)];
  const [types, flags, errors] = [0, 0, 0].map(() => new Uint8Array(count));
  const [sizes, allocated] = [0, 0].map(() => new Float64Array(count));
  const [modes, links, devices, inodesLow, inodesHigh, timeIndexes] = [0, 0, 0, 0, 0, 0].map(
    () => new Uint32Array(count),
  );
  const created = withCreated ? new Float64Array(count) : undefined;
  const times = [Number.NaN];

  // A field that an entry does not have is as in the one before.
  const last = {
    type: Type.Other as number,
    flags: 0,
    error: 0,
    mode: 0,
    links: 0,
    device: 0,
    inodeLow: 0,
    inodeHigh: 0,
    time: 0,
    created: Number.NaN,
  };

  function readTime(): number {
    const code = frame.number(MAX_TIME * 4);
    if (code === 0) return Number.NaN;

    last.time += unzigzag(code - 1);
    if (Math.abs(last.time) > MAX_TIME) throw new Nonsense('a time is out of range');
    return last.time;
  }

  for (let at = 0; at < count; at++) {
    const has = frame.number(Has.InodeHigh * 2 - 1);
    names.read(frame, at, frame.number(), MAX_NAME_BYTES);
    sizes[at] = frame.number(MAX_SIZE);
    last.inodeLow += unzigzag(frame.number(2 ** 33));

    if (has & Has.Kind) {
      last.type = frame.number(Type.Sum);
      last.flags = frame.number(MAX_FLAGS);
      last.error = frame.number(READ_ERROR_COUNT - 1);
    }
    if (has & Has.Mode) last.mode = frame.number();
    if (has & Has.Links) last.links = frame.number();
    allocated[at] =
      has & Has.Allocated
        ? frame.number(MAX_SIZE)
        : Math.ceil(sizes[at] / USUAL_BLOCK_BYTES) * USUAL_BLOCK_BYTES;
    if (has & Has.Modified) times.push(readTime());
    if (has & Has.Target) targets.read(frame, at, 0, MAX_TARGET_BYTES);
    else targets.leaveEmpty(at);
    if (has & Has.Created) last.created = readTime();
    if (has & Has.Device) last.device = frame.number();
    if (has & Has.InodeHigh) last.inodeHigh = frame.number();

    types[at] = last.type;
    flags[at] = last.flags;
    errors[at] = last.error;
    modes[at] = last.mode;
    links[at] = last.links;
    devices[at] = last.device;
    inodesLow[at] = last.inodeLow;
    inodesHigh[at] = last.inodeHigh;
    timeIndexes[at] = times.length - 1;
    if (created) created[at] = last.created;
  }

  const numbers = {
    types,
    flags,
    errors,
    sizes,
    allocated,
    modes,
    links,
    devices,
    inodesLow,
    inodesHigh,
    times: Float64Array.from(times),
  };
  const batch = assembleBatch(
    ({ name }) => ({ names, targets })[name].finish(),
    ({ name, kind }) => (kind === 'whole' ? narrowColumn(numbers[name]) : numbers[name]),
    narrowColumn(timeIndexes),
  );
  if (created) batch.created = created;
  return batch;
}

/** Each value is in range afterwards. Whether the reads answer what was asked is for `checkReads` to say. */
export function decodeReads(frame: Decoder, withCreated: boolean): Packed {
  const readCount = frame.number(frame.remaining / MIN_READ_BYTES);
  const [requestIds, parents, counts] = [0, 0, 0].map(() => new Uint32Array(readCount));
  const errors = new Uint8Array(readCount);
  let entryCount = 0;

  for (let at = 0; at < readCount; at++) {
    requestIds[at] = frame.number();
    parents[at] = frame.number();
    counts[at] = frame.number();
    errors[at] = frame.number(0xff);
    entryCount += counts[at];
  }

  const columns = decodeEntries(frame, entryCount, withCreated);
  const selves = frame.number(1) ? decodeEntries(frame, readCount, withCreated) : undefined;
  if (frame.remaining > 0) throw new Nonsense('a frame is too long');
  return {
    requestIds,
    parents,
    counts,
    errors,
    watched: new Uint8Array(readCount),
    columns,
    selves,
  };
}
