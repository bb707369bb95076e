/** Long computations that can be put down and taken up again. */
import { TimeSlicer } from './time-slicer';

/** Yields wherever it may pause, with about how many entries it has handled since it last did. */
export type Steps<Result = void> = Generator<number, Result, void>;

/** What it costs to make a few objects or a path, counted in entries of a plain loop. */
export const OBJECT_WORK = 10;
/** So many items are sorted without a pause. */
const SORTED_AT_ONCE = 1024;

/** Runs the steps to their end, in turns of the background queue. Runs in a row share a slicer. */
export async function inSlices<Result>(
  steps: Steps<Result>,
  pace?: AbortSignal | TimeSlicer,
): Promise<Result> {
  const slicer = pace instanceof TimeSlicer ? pace : new TimeSlicer(pace);
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    if (slicer.shouldPause(step.value)) await slicer.pause();
  }
}

export function* filterInSteps<Item>(
  items: Iterable<Item>,
  passes: (item: Item) => boolean,
): Steps<Item[]> {
  const passed: Item[] = [];
  for (const item of items) {
    if (passes(item)) passed.push(item);
    yield OBJECT_WORK;
  }
  return passed;
}

/** A sorted copy. Equal items keep their order. */
export function* sortInSteps<Item>(
  items: readonly Item[],
  compare: (left: Item, right: Item) => number,
): Steps<Item[]> {
  if (items.length <= SORTED_AT_ONCE) {
    yield items.length * OBJECT_WORK;
    return items.slice().sort(compare);
  }

  const left = yield* sortInSteps(items.slice(0, items.length >> 1), compare);
  const right = yield* sortInSteps(items.slice(left.length), compare);
  const merged: Item[] = [];
  for (let leftAt = 0, rightAt = 0; merged.length < items.length; ) {
    const isLeftNext =
      rightAt === right.length ||
      (leftAt < left.length && compare(left[leftAt], right[rightAt]) <= 0);
    merged.push(isLeftNext ? left[leftAt++] : right[rightAt++]);
    if (merged.length % SORTED_AT_ONCE === 0) yield SORTED_AT_ONCE;
  }
  return merged;
}
