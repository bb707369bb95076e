/** Whatever happens on the disk, and whenever, every final total comes to equal a fresh scan's. */

import fs from 'node:fs';
import { relative } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { engine } from '../../../native/backends/chosen';
import { nodeBackend } from '../../../native/backends/node/backend';
import { codeOf } from '../../../shared/errors';
import { applyChange, change, survey } from '../../../test/changes';
import { fastClock, passTime } from '../../../test/clock';
import { withoutRechecksOfWatched } from '../../../test/live';
import { entriesOf, scanned } from '../../../test/scanning';
import { openSession } from '../../../test/session';
import { makeTree } from '../../../test/trees';
import { isLinux, isRoot, lastChangeByFind } from '../../../test/truth';
import { problemsIn } from '../../query/problems';
import { watchBudget } from './watch-budget';

const NOBODY = 65_534;

const step = fc.oneof(
  { weight: 6, arbitrary: change },
  {
    weight: 2,
    arbitrary: fc.record({ kind: fc.constantFrom('open', 'close'), subject: fc.nat(1000) }),
  },
  {
    weight: 2,
    arbitrary: fc.record({ kind: fc.constant('date'), subject: fc.nat(1000), day: fc.nat(30_000) }),
  },
  { weight: 3, arbitrary: fc.record({ kind: fc.constantFrom('tick', 'tick', 'wait', 'settle') }) },
  { weight: 1, arbitrary: fc.record({ kind: fc.constantFrom('refresh', 'stop', 'resume') }) },
);
const scenario = fc.record({
  before: fc.array(change, { minLength: 10, maxLength: 30 }),
  steps: fc.array(step, { minLength: 5, maxLength: 40, size: 'max' }),
});

/** A folder that may not be read cannot be watched. So its time, and links made in it, go unseen. */
function comparable(tree) {
  const entries = entriesOf(tree);
  if (!entries[0].hasUnreadable) return entries;
  return entries.map((entry) => ({
    ...entry,
    links: 0,
    ...(entry.error && { modified: 0, lastChange: 0 }),
  }));
}

afterEach(() => {
  vi.restoreAllMocks();
  if (isRoot) process.seteuid(0);
});

async function play({ before, steps }, { isOnlyWatched }) {
  const root = makeTree();
  for (const one of before) applyChange(root, one);

  const { service, rows, close, tree, status } = await openSession(root);
  let hasNewLink = false;

  async function settle() {
    await service.resume();
    const truth = comparable((await scanned(root)).tree);
    const seen = () => ({ phase: status().phase, entries: comparable(tree()) });
    await expect
      .poll(seen, { timeout: 5000, interval: 5 })
      .toEqual({ phase: 'done', entries: truth });
    hasNewLink = false;
    expect(status().unreadable).toBe(problemsIn(tree()).length);

    const [top] = truth;
    if (!top.hasUnreadable) expect(top.lastChange).toBe(lastChangeByFind(root));
  }

  /** Moves a file's time either way, so that the last change of its folders must also go down. */
  function date({ subject, day }) {
    const { files } = survey(root);
    const file = files[subject % files.length];
    try {
      if (file && mayWrite(file)) fs.utimesSync(file, day * 86_400, day * 86_400);
    } catch (error) {
      if (codeOf(error) !== 'EACCES') throw error;
    }
  }

  // No event tells of a write through a name that is never listed: one in a folder that may not be
  // read, or one that comes and goes between two reads. Only a re-check finds that.
  function mayWrite(path: string): boolean {
    if (!isOnlyWatched) return true;

    const { nlink, ino } = fs.lstatSync(path);
    const names = survey(root).files.filter(
      (file) => fs.existsSync(file) && fs.lstatSync(file).ino === ino,
    );
    return nlink === 1 || (!hasNewLink && names.length === nlink);
  }

  async function expand({ subject }, expanded) {
    const { folders } = survey(root);
    const names = relative(root, folders[subject % folders.length]).split('/');
    const paths = names.map((_, at) => names.slice(0, at + 1).join('/'));
    await service.setExpanded({ paths: expanded ? paths : paths.slice(-1), expanded });
    await rows();
  }

  const actions = {
    open: (one) => expand(one, true),
    close: (one) => expand(one, false),
    tick: () => setImmediate(),
    wait: () => passTime(1500),
    settle,
    date,
    refresh: () => service.refresh({ path: '' }),
    stop: () => service.stop(),
    resume: () => service.resume(),
  };

  try {
    for (const one of steps) {
      hasNewLink ||= one.kind === 'link';
      if (one.kind in actions) await actions[one.kind](one);
      else applyChange(root, one, mayWrite);
    }
    await settle();
    if (isOnlyWatched) await expect.poll(() => status().asOf).toBeUndefined();
  } finally {
    close();
  }
}

describe.runIf(isLinux).each(['addon', 'node:fs'])('on %s', (backend) => {
  test.each(['watches alone', 'a few watches', 'no watches'])(
    'with %s',
    async (mode) => {
      const addon = engine().backend;
      const isOnlyWatched = mode === 'watches alone';
      fastClock(200);

      if (isOnlyWatched) withoutRechecksOfWatched();
      if (!isOnlyWatched) {
        const limit = mode === 'no watches' ? 0 : 4;
        vi.spyOn(watchBudget, 'hasRoom').mockImplementation(() => watchBudget.used < limit);
      }
      if (backend === 'node:fs') engine().backend = nodeBackend;
      // Root may read any folder, so chmod would change nothing.
      if (isRoot) process.seteuid(NOBODY);

      const share = (isOnlyWatched ? 0.3 : 0.1) * (backend === 'addon' ? 1 : 0.5);
      try {
        await fc.assert(
          fc.asyncProperty(scenario, (one) => play(one, { isOnlyWatched })),
          { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns * share), endOnFailure: true },
        );
      } finally {
        engine().backend = addon;
      }
      expect(watchBudget.used).toBe(0);
    },
    600_000,
  );
});
