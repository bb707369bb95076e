import { setImmediate } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { manualClock } from '../../test/clock';
import { BackgroundQueue, background } from './background';
import { TimeSlicer } from './time-slicer';

async function passes(count = 5): Promise<void> {
  for (let pass = 0; pass < count; pass++) await setImmediate();
}

/** A queue with a click being served, and one piece of work that waits. */
function held() {
  const skip = manualClock();
  const queue = new BackgroundQueue();
  const work = vi.fn();
  const click = { answer: (_?: unknown) => {}, fail: (_: Error) => {} };

  void queue.turn().then(work);
  const answer = new Promise((answer, fail) => Object.assign(click, { answer, fail }));
  return { skip, queue, work, click, answer: queue.giveWayTo(answer) };
}

test('pieces take turns in order, one for each pass of the event loop', async () => {
  const queue = new BackgroundQueue();
  const log: string[] = [];
  for (const name of ['a', 'b']) {
    void (async () => {
      for (const step of [1, 2]) {
        await queue.turn();
        log.push(name + step);
      }
    })();
  }

  for (let pass = 0; pass < 4; pass++) log.push(await setImmediate('|'));
  expect(log.join(' ')).toBe('a1 | b1 | a2 | b2 |');
});

test('no turn is given until a click has been answered and drawn', async () => {
  const { skip, queue, work, click, answer } = held();
  await passes();
  click.answer('rows');
  expect(await answer).toBe('rows');
  await passes();
  expect(work).not.toHaveBeenCalled();
  expect(queue.turnIfHeld()).toBeInstanceOf(Promise);

  skip(40);
  await passes();
  expect(work).toHaveBeenCalledTimes(1);
  expect(queue.turnIfHeld()).toBeUndefined();
});

test('a click that fails holds nothing up', async () => {
  const { work, click, answer } = held();
  click.fail(new Error('gone'));
  await expect(answer).rejects.toThrow('gone');
  await passes();
  expect(work).toHaveBeenCalledTimes(1);
});

test('a slow click holds the queue only for a while, and its late answer releases no other', async () => {
  const { skip, queue, work, click } = held();
  skip(150);
  await passes();
  expect(work).toHaveBeenCalledTimes(1);

  void queue.giveWayTo(new Promise(() => {}));
  void queue.turn().then(work);
  click.answer();
  await passes();
  skip(40);
  await passes();
  expect(work).toHaveBeenCalledTimes(1);
});

test('clicks that overlap hold the queue no longer than one does', async () => {
  const { skip, queue, work } = held();
  for (let click = 0; click < 5; click++) {
    void queue.giveWayTo(new Promise(() => {}));
    skip(30);
  }
  await passes();
  expect(work).toHaveBeenCalledTimes(1);
});

test('repeated work waits for a click, and does not run if it is closed meanwhile', async () => {
  const { skip, queue } = held();
  const tasks = [vi.fn(), vi.fn()];
  const [kept, closed] = tasks.map((task) => queue.throttle(task, { share: 1 }));
  const runs = () => tasks.map((task) => task.mock.calls.length);
  kept.request();
  closed.request();
  skip(1);
  await passes();
  expect(runs()).toEqual([0, 0]);

  kept.request();
  closed.close();
  for (const ms of [150, 1000]) {
    skip(ms);
    await passes();
    expect(runs()).toEqual([1, 0]);
  }
});

test('a long loop takes a turn for each slice, and ends at the next one when it is cancelled', async () => {
  const skip = manualClock();
  const turn = vi.spyOn(background, 'turn');
  const controller = new AbortController();
  const slicer = new TimeSlicer(controller.signal);
  let steps = 0;

  async function loop() {
    for (;;) {
      skip(1);
      if (++steps === 10) controller.abort(new Error('cancelled'));
      if (slicer.shouldPause(10_000)) await slicer.pause();
    }
  }
  await expect(loop()).rejects.toThrow('cancelled');
  expect([steps, turn.mock.calls.length]).toEqual([12, 3]);
});
