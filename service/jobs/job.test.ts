import { setImmediate } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { Job } from './job';

function newJob(busyMessage?: string) {
  const lifetime = new AbortController();
  const announce = vi.fn();
  const job = new Job<number>(
    { signal: lifetime.signal, announce },
    busyMessage ? { busyMessage } : undefined,
  );
  const log: string[] = [];

  /** Starts a run that goes on until `finish`, also when it has been cancelled. */
  function start(name: string) {
    let finish = () => {};
    const finished = new Promise<void>((resolve) => {
      finish = resolve;
    });
    const outcome = job.run(async (signal) => {
      log.push(`${name} begins`);
      await finished;
      log.push(`${name} ends`);
      signal.throwIfAborted();
      return name;
    });
    return { finish, outcome: outcome.catch((error) => error.code) };
  }
  return { job, lifetime, announce, log, start };
}

test('progress is announced, and cleared when the run ends', async () => {
  const { job, announce, start } = newJob();
  const { finish, outcome } = start('only');
  job.show(7);
  expect([job.isBusy, job.progress, announce.mock.calls.length]).toEqual([true, 7, 1]);

  finish();
  expect(await outcome).toBe('only');
  expect([job.isBusy, job.progress, announce.mock.calls.length]).toEqual([false, undefined, 2]);
});

test('a job with a busy message refuses a second run, and leaves the first alone', async () => {
  const { log, start } = newJob('Busy.');
  const first = start('first');
  expect(await start('second').outcome).toBe('EBUSY');

  first.finish();
  expect(await first.outcome).toBe('first');
  expect(log).toEqual(['first begins', 'first ends']);
});

test('after a cancel, its next run waits until the first has wound down', async () => {
  const { job, log, start } = newJob('Busy.');
  const first = start('first');
  await setImmediate();
  job.cancel();
  expect(job.isBusy).toBe(false);

  const second = start('second');
  second.finish();
  await setImmediate();
  first.finish();
  expect([await first.outcome, await second.outcome]).toEqual(['ECANCELED', 'second']);
  expect(log).toEqual(['first begins', 'first ends', 'second begins', 'second ends']);
});

test('without a busy message, a new run replaces the old, whose end leaves it alone', async () => {
  const { job, log, start } = newJob();
  const [first, second] = [start('first'), start('second')];
  expect(log).toEqual(['first begins', 'second begins']);

  job.show(2);
  first.finish();
  expect(await first.outcome).toBe('ECANCELED');
  expect([job.isBusy, job.progress]).toEqual([true, 2]);
  second.finish();
  expect(await second.outcome).toBe('second');
});

test('closing the owner cancels the run', async () => {
  const { lifetime, start } = newJob();
  const { finish, outcome } = start('only');
  lifetime.abort();
  finish();
  expect(await outcome).toBe('ECANCELED');
});

test.each([undefined, 'Busy.'])('a run that fails stops what it has started (%s)', async (busy) => {
  const { job } = newJob(busy);
  let started: AbortSignal;
  const failing = job.run(async (signal) => {
    started = signal;
    throw new Error('failed');
  });

  await expect(failing).rejects.toThrow('failed');
  expect([started.aborted, job.isBusy]).toEqual([true, false]);
  expect(await job.run(async () => 'next')).toBe('next');
});
