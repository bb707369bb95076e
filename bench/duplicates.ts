/** `dirscope duplicates` against its peers, and `dirscope rebuildable` against a scan. */
import { peakMegabytes, whereInstalled } from './command';
import { DONE, rowAt, timeExpanding, timeOpening, withApp } from './electron';
import {
  brief,
  DIRSCOPE,
  isInstalled,
  median,
  medians,
  note,
  output,
  target,
  timedCommand,
} from './measure';
import { duplicatesImage, million, mounted, THOUSANDS } from './trees';

/** Each finds the duplicates of every size, and changes nothing. */
const COMMANDS = {
  dirscope: (root: string) => [...DIRSCOPE, 'duplicates', root, '--all', '--files'],
  jdupes: (root: string) => ['jdupes', '-r', '-q', root],
  rmlint: (root: string) => ['rmlint', '-T', 'df', '--hidden', '-o', 'fdupes:stdout', root],
  rdfind: (root: string) => ['rdfind', '-makeresultsfile', 'false', root],
};
type Program = keyof typeof COMMANDS;
const PEERS = ['jdupes', 'rmlint', 'rdfind'] as const;
const OTHER_PEERS = {
  fclones: (root: string) => ['fclones', 'group', '--hidden', '--no-ignore', root],
};

function forEachProgram(time: (command: (root: string) => string[]) => Promise<number>) {
  const entries = Object.entries(COMMANDS).map(([name, command]) => [name, () => time(command)]);
  return medians<Program>({ ...Object.fromEntries(entries), ...whereInstalled(OTHER_PEERS, time) });
}

function mayRun(): boolean {
  const missing = PEERS.find((peer) => !isInstalled(peer));
  if (missing) throw new Error(`Install ${missing} first.`);
  if (process.getuid?.() !== 0) note('skipped', 'mounting an image needs root');
  return process.getuid?.() === 0;
}

function checkGroups(root: string): void {
  const ours = JSON.parse(output([...COMMANDS.dirscope(root), '--json'])).groups.length;
  const theirs = output(COMMANDS.jdupes(root)).trim().split('\n\n').length;
  if (ours !== theirs) throw new Error(`Dirscope found ${ours} groups, and jdupes ${theirs}.`);
  note('groups, the same as for jdupes', ours.toLocaleString('en-US'));
}

async function benchClicks(root: string): Promise<void> {
  const times: number[] = [];
  await withApp(async (page) => {
    await timeOpening(page, root, DONE);
    await page.waitForTimeout(5000);

    for (let number = 0; number < THOUSANDS; number++) {
      await page.keyboard.press('Control+Shift+f');
      await page.getByLabel('Smallest size').selectOption('0');
      await page.getByLabel('Look inside programs').check();
      await page.getByRole('button', { name: /^(Find Duplicates|Search Again)$/ }).click();
      await page.keyboard.press('Control+Shift+f');
      await page.waitForTimeout(300 + number * 250);

      times.push(await timeExpanding(page, `thousand${number}`));
      await page.locator(rowAt(`thousand${number}`)).dispatchEvent('click');
    }
  });
  target(`a click on 1,000 meanwhile, ms (${times.map(brief).join(' ')})`, median(times), '≤', 50);
}

export async function benchDuplicates(): Promise<void> {
  if (!mayRun()) return;

  await mounted(await duplicatesImage(), async (root) => {
    checkGroups(root);
    const times = await forEachProgram((command) => timedCommand(command(root)));
    target('jdupes ÷ dirscope', times.jdupes / times.dirscope, '≥', 2);

    const peaks = await medians(
      {
        index: () => peakMegabytes(['top', root, '--files']),
        duplicates: () => peakMegabytes(['duplicates', root, '--all']),
      },
      'MB',
    );
    target('beyond the index, MB', peaks.duplicates - peaks.index, '≤', 100);
    await benchClicks(root);
  });
}

export async function benchColdDuplicates(): Promise<void> {
  if (!mayRun()) return;

  const image = await duplicatesImage();
  const times = await forEachProgram((command) =>
    mounted(image, (root) => timedCommand(command(root))),
  );
  for (const peer of PEERS) target(`${peer} ÷ dirscope`, times[peer] / times.dirscope, '≥', 1);
}

export async function benchRebuildable(): Promise<void> {
  const root = await million();
  const times = await medians({
    'top --files': () => timedCommand([...DIRSCOPE, 'top', root, '--files']),
    rebuildable: () => timedCommand([...DIRSCOPE, 'rebuildable', root]),
  });
  target('rebuildable ÷ top --files', times.rebuildable / times['top --files'], '≤', 1.1);
}
