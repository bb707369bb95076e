/** Clocks for tests, which run the real pacing without its waits. */
import fs from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { clock } from '../shared/clock';
import { makeTree } from './trees';

/** Until the test ends, the clock is `base` plus what the returned function has skipped. */
export function manualClock(base = () => 0): (ms: number) => void {
  const real = { ...clock };
  const timers = new Set<{ at: number; task: () => void }>();
  let skippedMs = 0;

  clock.now = () => base() + skippedMs;
  clock.after = (delayMs, task) => {
    const timer = { at: clock.now() + delayMs, task };
    timers.add(timer);
    return () => timers.delete(timer);
  };
  onTestFinished(() => {
    Object.assign(clock, real);
    // The queue outlives the test, and a timer may be due to release it.
    for (const { at, task } of timers) clock.after(at - base() - skippedMs, task);
  });

  return (ms) => {
    skippedMs += ms;
    for (const timer of [...timers].sort((left, right) => left.at - right.at)) {
      if (timer.at <= clock.now() && timers.delete(timer)) timer.task();
    }
  };
}

/** Until the test ends, the clock jumps ahead every millisecond or so. The disk works in between. */
export function fastClock(jumpMs = 50): void {
  const skip = manualClock(() => performance.now());
  const jumps = setInterval(() => skip(jumpMs), 1);
  onTestFinished(() => clearInterval(jumps));
}

export { delay as passTime } from '../shared/clock';

/** File times move in ticks of a few milliseconds. Resolves when a new one would be later than now. */
export async function nextFileTime(): Promise<void> {
  const probe = join(makeTree(), 'probe');
  const now = Date.now() + 1;
  do {
    await setImmediate();
    fs.rmSync(probe, { force: true });
    fs.writeFileSync(probe, '');
  } while (fs.statSync(probe).mtimeMs <= now);
}
