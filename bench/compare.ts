/** This checkout against another one that has been built, which BASELINE names. They take turns. */
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { peakMegabytes } from './command';
import { timeDeleting } from './deleting';
import {
  ANY_CHILD,
  DONE,
  megabytesOf,
  rowAt,
  timeClicks,
  timeExpanding,
  timeOpening,
  withApp,
} from './electron';
import { launcher } from './launch';
import { median, medians, note, output, PROJECT, target, timedCommand } from './measure';
import { HOME, hundredThousand, million } from './trees';

const MAX_RATIO = 1.05;
/** Checks that keep a user's data may cost more. */
const MAX_DELETING_RATIO = 1.3;
/** A click's time as a share of its time in release deca63d. */
const MAX_CLICK_RATIOS = { idle: 0.5, duringScan: 0.6 };

const NO_BASELINE = 'BASELINE names no checkout to compare with';

const WALK = `(async () => {
  const [project, root, sorted] = process.argv.slice(1);
  for await (const _ of require(project + '/out/node').walk(root, { sorted: sorted === 'true' }));
})()`;

const { BASELINE = '' } = process.env;

async function compare(
  label: string,
  measure: (project: string) => number | Promise<number>,
  unit = 'ms',
  maxRatio = MAX_RATIO,
): Promise<void> {
  const { before, now } = await medians(
    { before: () => measure(BASELINE), now: () => measure(PROJECT) },
    unit,
  );
  target(label, now / before, '≤', maxRatio);
}

export async function benchCompare(): Promise<void> {
  if (!BASELINE) return note('skipped', NO_BASELINE);

  const root = await million();
  const snapshot = join(HOME, 'million.dirscope');
  const dirscope = (project: string, ...args: string[]): string[] => [
    process.execPath,
    join(project, 'out/node/cli.js'),
    ...args,
  ];
  output(dirscope(BASELINE, 'save', root, '-o', snapshot));

  for (const args of [
    ['top', root],
    ['top', root, '--files'],
    ['export', root, '-o', '/dev/null'],
    ['save', root, '-o', '/dev/null'],
    ['top', snapshot, '--match', 'config'],
  ]) {
    await compare(args.join(' ').replace(`${HOME}/`, ''), (project) =>
      timedCommand(dirscope(project, ...args)),
    );
  }
  await compare(
    'top --files, peak memory',
    (project) => peakMegabytes(['top', root, '--files'], project),
    'MB',
  );

  for (const what of ['files', 'copies']) {
    const time = (project: string): Promise<number> => timeDeleting(project, what);
    await compare(`deleting 40,000 ${what}`, time, 'ms', MAX_DELETING_RATIO);
  }

  for (const sorted of ['false', 'true']) {
    await compare(`walk, sorted: ${sorted}`, (project) =>
      timedCommand([process.execPath, '-e', WALK, project, join(root, 'usr0'), sorted]),
    );
  }

  const launch = launcher();
  await compare('launch', (project) => launch([project, root], '[aria-level="2"]'));
  await compare('scan in the app', (project) =>
    withApp((page) => timeOpening(page, root, DONE), { project }),
  );
  await benchCompareClicks();
}

export async function benchCompareClicks(): Promise<void> {
  if (!BASELINE) return note('skipped', NO_BASELINE);

  const [root, large] = [await million(), await hundredThousand()];
  await compare('click on 100,000, unread', (project) =>
    withApp(
      async (page) => {
        await timeOpening(page, large, rowAt('files'));
        return timeExpanding(page, 'files');
      },
      { project },
    ),
  );

  const clickDuringScan = (project: string): Promise<number> =>
    withApp(
      async (page) => {
        await timeOpening(page, root, ANY_CHILD);
        return median(await timeClicks(page, 'during a scan'));
      },
      { project },
    );
  await compare(
    'click on 1,000, during a scan',
    clickDuringScan,
    'ms',
    MAX_CLICK_RATIOS.duringScan,
  );

  // One run of the app gives both figures.
  const memory = new Map<string, number[]>([
    [BASELINE, []],
    [PROJECT, []],
  ]);
  const clickIdle = (project: string): Promise<number> =>
    withApp(
      async (page, app) => {
        await timeOpening(page, root, DONE);
        await setTimeout(15_000);
        memory.get(project)?.push(await megabytesOf(app));
        return median(await timeClicks(page, 'idle'));
      },
      { project },
    );
  await compare('click on 1,000, idle', clickIdle, 'ms', MAX_CLICK_RATIOS.idle);
  await compare(
    'the app after the scan, memory',
    (project) => memory.get(project)?.pop() ?? Number.NaN,
    'MB',
  );
}
