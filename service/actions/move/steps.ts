/** Turns surveyed entries into the backend's copying steps, and runs those in bounded portions. */
import { engine } from '../../../native/backends/chosen';
import type {
  Copying,
  CopyOperation,
  CopyResult,
  CopyRoots,
  CopyStep,
} from '../../../native/engine/copying';
import { Type } from '../../../shared/batch';
import { type Cause, causeOf, DirscopeError } from '../../../shared/errors';
import { pathBelow, segmentsOf } from '../../../shared/paths';
import { type PlacedEntry, pathOf } from '../survey/chunks';

/** Between two portions, progress is shown and Cancel is heard. */
const PORTION = { steps: 256, bytes: 16 * 2 ** 20 };

/** Small files mostly wait for the file system, so several threads share them. */
const LANES = 3;

const AT_ORIGINAL: Record<string, string> = { EDIFFERS: 'its copy turned out to differ from it' };
const AT_COPY: Record<string, string> = {
  ...AT_ORIGINAL,
  ENOSPC: 'the destination is full',
  EEXIST: 'the destination takes its name for that of another entry',
  EIO: 'the destination reported an error',
  ENOTSUP: 'the destination cannot hold it',
};

export interface Step extends CopyStep {
  entry: PlacedEntry;
}

export function copying(): Copying {
  const { copying } = engine().backend;
  if (copying) return copying;
  throw new DirscopeError('ENOTSUP', 'moving to another drive needs the native addon');
}

export function causeOfStep({ error, isAtCopy }: CopyResult): Cause {
  const { code, message } = causeOf(error);
  const known = (isAtCopy ? AT_COPY : AT_ORIGINAL)[code];
  return { code, message: known ?? (isAtCopy ? `at the destination, ${message}` : message) };
}

/** The top of an absolute path's drive, and the path from there. */
export function fromTop(absolute: string): { top: string; path: string } {
  const top = segmentsOf(absolute)[0].path;
  return { top, path: pathBelow(top, absolute) ?? '' };
}

/** `copy` is the path, from its root, of the copy of the entry's item. */
export function stepFor(entry: PlacedEntry, copy: string): Step {
  const { batch, at, item } = entry;
  const from = pathOf(entry);
  const type = batch.types[at];
  const size = type === Type.File ? batch.sizes[at] : 0;
  return {
    entry,
    from,
    to: copy + from.slice(item.path.length),
    type,
    size,
    start: 0,
    length: PORTION.bytes,
  };
}

/** A step that names only a place at the destination. */
export function stepAt(to: string): CopyStep {
  return { from: '', to, type: Type.Other, size: 0, start: 0, length: 0 };
}

const bytesIn = ({ size, length }: CopyStep): number => Math.min(size, length);

function* inPortions(steps: readonly Step[]): Generator<Step[]> {
  let portion: Step[] = [];
  let bytes = 0;
  for (const step of steps) {
    portion.push(step);
    bytes += bytesIn(step);
    if (portion.length < PORTION.steps && bytes < PORTION.bytes) continue;

    yield portion;
    portion = [];
    bytes = 0;
  }
  if (portion.length > 0) yield portion;
}

export interface RunOptions {
  roots: CopyRoots;
  signal: AbortSignal;
  /** Keep to the order of the steps. */
  isOrdered?: boolean;
  skips?(step: Step): boolean;
  /** A large file has a result for each part. The step's `start` says which. */
  onResult(step: Step, result: CopyResult): void;
  onPortion?(): void;
}

/** Once `signal` is aborted it returns early, with no step under way. */
export async function runSteps(
  operation: CopyOperation,
  steps: readonly Step[],
  { roots, signal, isOrdered, skips, onResult, onPortion }: RunOptions,
): Promise<void> {
  async function runPortion(portion: readonly Step[]): Promise<void> {
    const open = portion.filter((step) => !skips?.(step));
    if (open.length === 0 || signal.aborted) return;

    const results = await operation(roots, open);
    const rest = open.flatMap((step, index) => {
      const { error, reached } = results[index];
      onResult(step, results[index]);
      return !error && step.length > 0 && reached < step.size ? [{ ...step, start: reached }] : [];
    });
    onPortion?.();
    return runPortion(rest);
  }

  async function runInLanes(some: readonly Step[], count: number): Promise<void> {
    const portions = inPortions(some);
    const lane = async (): Promise<void> => {
      for (const portion of portions) await runPortion(portion);
    };
    await Promise.all(Array.from({ length: count }, lane));
  }

  if (isOrdered) return runInLanes(steps, 1);

  // Large files go one at a time, since a hard disk would spend its time seeking between them.
  const isLarge = (step: Step): boolean => bytesIn(step) === PORTION.bytes;
  await runInLanes(
    steps.filter((step) => !isLarge(step)),
    LANES,
  );
  await runInLanes(steps.filter(isLarge), 1);
}
