/** This checkout against another one that has been built, which BASELINE names. They take turns. */
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { peakMegabytes } from './command';
import { timeDeleting } from './deleting';
import { DONE, megabytesOf, rowAt, timeExpanding, timeOpening, withApp } from './electron';
import { launcher } from './launch';
import { median, medians, note, output, PROJECT, target, timedCommand } from './measure';
import { HOME, hundredThousand, million, THOUSANDS } from './trees';

const MAX_RATIO = 1.05;
/** Checks that keep a user's data may cost more. */
const MAX_DELETING_RATIO = 1.3;

const WALK = `(async () => {
  const [project, root, sorted] = process.argv.slice(1);
  for await (const _ of require(project + '/out/node').walk(root, { sorted: sorted === 'true' }));
})()`;

export async function benchCompare(): Promise<void> {
  const baseline = process.env.BASELINE;
  if (!baseline) return note('skipped', 'BASELINE names no checkout to compare with');

  async function compare(
    label: string,
    measure: (project: string) => number | Promise<number>,
    unit = 'ms',
    maxRatio = MAX_RATIO,
  ): Promise<void> {
    const { before, now } = await medians(
      { before: () => measure(baseline as string), now: () => measure(PROJECT) },
      unit,
    );
    target(label, now / before, '≤', maxRatio);
  }

  const [root, large] = [await million(), await hundredThousand()];
  const snapshot = join(HOME, 'million.dirscope');
  const dirscope = (project: string, ...args: string[]): string[] => [
    process.execPath,
    join(project, 'out/node/cli.js'),
    ...args,
  ];
  output(dirscope(baseline, 'save', root, '-o', snapshot));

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

  await compare('click on 100,000, unread', (project) =>
    withApp(
      async (page) => {
        await timeOpening(page, large, rowAt('files'));
        return timeExpanding(page, 'files');
      },
      { project },
    ),
  );

  // One run of the app gives both figures.
  const memory = new Map<string, number[]>([
    [baseline, []],
    [PROJECT, []],
  ]);
  await compare('click on 1,000, idle', (project) =>
    withApp(
      async (page, app) => {
        await timeOpening(page, root, DONE);
        await setTimeout(15_000);
        memory.get(project)?.push(await megabytesOf(app));

        const times: number[] = [];
        for (let number = 0; number < THOUSANDS; number++) {
          times.push(await timeExpanding(page, `thousand${number}`));
          await page.locator(rowAt(`thousand${number}`)).dispatchEvent('click');
          await setTimeout(200);
        }
        return median(times);
      },
      { project },
    ),
  );
  await compare(
    'the app after the scan, memory',
    (project) => memory.get(project)?.pop() ?? Number.NaN,
    'MB',
  );
}
