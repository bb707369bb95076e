import { expect, test } from 'vitest';
import { EMPTY_LISTING } from '../../service/index/tree/tree';
import { Priority } from './priority-queue';
import { Scheduler } from './scheduler';

/** A scheduler of folders that are known by their path, on a backend that answers when told to. */
function setUp(maxInFlight = 100) {
  const log: string[] = [];
  const inFlight = new Map<string, number>();
  let finished: number[] = [];
  let wake = () => {};

  const backend = {
    submit(requests) {
      for (const { id, path, isUrgent } of requests) {
        expect(inFlight.has(path), `${path} is in flight already`).toBe(false);
        inFlight.set(path, id);
        log.push(isUrgent ? `${path}!` : path);
      }
    },
    promote: (id) => log.push(`promote ${[...inFlight].find(([, one]) => one === id)[0]}`),
    take() {
      const zeros = finished.map(() => 0);
      return {
        requestIds: finished,
        parents: zeros,
        counts: zeros,
        errors: zeros,
        watched: zeros,
        columns: EMPTY_LISTING.batch,
      };
    },
    close: () => inFlight.clear(),
  };
  const root = {
    createReader(_options, onFinished) {
      wake = onFinished;
      return backend;
    },
  };
  const client = {
    requestFor: (path) => ({ path, device: 0 }),
    onResults() {},
    maxInFlight: () => maxInFlight,
  };
  const scheduler = new Scheduler<string>(root, { closesWhenIdle: true }, client);

  async function finishAll(): Promise<string> {
    await Promise.resolve();
    while (inFlight.size > 0) {
      finished = [...inFlight.values()];
      inFlight.clear();
      wake();
    }
    return log.splice(0).join(' ');
  }
  return { scheduler, finishAll };
}

test('reads by priority, each folder once, and a click at once', async () => {
  const { scheduler, finishAll } = setUp(1);
  scheduler.request('recheck', Priority.Recheck);
  for (const path of ['rest', 'raised', 'clicked', 'gone'])
    scheduler.request(path, Priority.Normal);
  scheduler.request('raised', Priority.InView);
  scheduler.request('raised', Priority.Recheck);
  scheduler.request('changed', Priority.Changed);
  scheduler.request('clicked', Priority.Clicked);
  scheduler.cancel('gone');
  expect(await finishAll()).toBe('clicked! changed raised rest recheck');
  expect(scheduler.isIdle).toBe(true);
});

test('a click on a folder in flight raises that read, and starts no other', async () => {
  const { scheduler, finishAll } = setUp();
  scheduler.request('a', Priority.Normal);
  scheduler.dispatch();
  scheduler.request('a', Priority.Clicked);
  expect(await finishAll()).toBe('a promote a');
});

test('a new read waits for the one in flight, and any number of them are one', async () => {
  const { scheduler, finishAll } = setUp();
  scheduler.request('a', Priority.Normal);
  scheduler.dispatch();
  for (let times = 0; times < 3; times++) scheduler.requestNew('a', Priority.Changed);
  expect(await finishAll()).toBe('a a');
});

test('a pause takes back what was in flight, and lets only clicks and changes through', async () => {
  const { scheduler, finishAll } = setUp();
  scheduler.request('rest', Priority.Normal);
  scheduler.dispatch();
  scheduler.pause();
  scheduler.request('changed', Priority.Changed);
  scheduler.request('clicked', Priority.Clicked);
  expect(await finishAll()).toBe('rest clicked! changed');

  scheduler.resume();
  expect(await finishAll()).toBe('rest');
});
