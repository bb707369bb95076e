/**
 * Refuses a stored scan before it exhausts memory. Waiting for an allocation to fail is not enough:
 * V8 aborts when its own heap cannot grow, and Linux kills a process instead of refusing it.
 */
import { readFileSync } from 'node:fs';
import { totalmem } from 'node:os';
import { getHeapSpaceStatistics, getHeapStatistics } from 'node:v8';
import { FormatError } from './format-error';

const MIB = 2 ** 20;
/** Measuring takes a few system calls, so small claims are added up to this much first. */
const MEASURE_EVERY_BYTES = 4 * MIB;
/** Left free for the garbage collector, and for whatever is done with the scan. */
const RESERVE_BYTES = 96 * MIB;
/** The part of V8's heap limit that is for new objects only. */
const YOUNG_HEAP_BYTES = 48 * MIB;
const MAX_HEAP_SHARE = 0.8;

/** A folder's row in the tree, three times over: the table doubles, and is copied when it does. */
export const BYTES_PER_FOLDER = 3 * 96;

let unmeasuredBytes = 0;

export function outOfMemory(): FormatError {
  return new FormatError(
    'ELIMIT',
    'it needs more memory than is free; free some, or export a smaller folder',
  );
}

export function isAllocationFailure(error: unknown): boolean {
  return error instanceof Error && /allocation failed|failed to allocate/i.test(error.message);
}

function textOf(path: string): string {
  try {
    return readFileSync(path, 'latin1');
  } catch {
    return '';
  }
}

/** The number after a label at the start of a line. NaN if there is none, as for "unlimited". */
function numberAfter(label: string, text: string): number {
  return Number(new RegExp(`^${label}\\s+(\\d+)`, 'm').exec(text)?.[1]);
}

/** What is left of the machine's memory, of `ulimit -v` and of `ulimit -d`. */
function roomOnLinux(): number[] {
  const [machine, limits, status] = ['meminfo', 'self/limits', 'self/status'].map((name) =>
    textOf(`/proc/${name}`),
  );
  return [
    (numberAfter('MemAvailable:', machine) + numberAfter('SwapFree:', machine)) * 1024,
    numberAfter('Max address space', limits) - numberAfter('VmSize:', status) * 1024,
    numberAfter('Max data size', limits) - numberAfter('VmData:', status) * 1024,
  ].filter(Number.isFinite);
}

function freeBytes(): number {
  // A container's limit, where there is one. Older versions of Node do not report it.
  const total = Math.min(process.constrainedMemory?.() || Infinity, totalmem());
  const others = process.platform === 'linux' ? roomOnLinux() : [];
  return Math.min(total - process.memoryUsage.rss(), ...others);
}

function isHeapNearlyFull(): boolean {
  const limit = getHeapStatistics().heap_size_limit;
  const used = getHeapSpaceStatistics()
    .filter((space) => !space.space_name.startsWith('new_'))
    .reduce((sum, space) => sum + space.space_used_size, 0);
  return used > Math.max(limit - YOUNG_HEAP_BYTES, limit / 4) * MAX_HEAP_SHARE;
}

/** Call it before allocating about this many bytes. It throws if they would not fit. */
export function claimMemory(bytes: number): void {
  unmeasuredBytes += bytes;
  if (unmeasuredBytes < MEASURE_EVERY_BYTES) return;

  unmeasuredBytes = 0;
  if (bytes + RESERVE_BYTES > freeBytes() || isHeapNearlyFull()) throw outOfMemory();
}
