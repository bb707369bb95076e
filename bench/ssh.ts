/** The million through ssh and a real sshd on this machine, with time added to each round trip. */
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { openSource } from '../service/formats/open-source';
import type { Scan } from '../service/index/scan/scan';
import { State } from '../service/index/tree/folder-table';
import { type FolderId, ROOT } from '../service/index/tree/ids';
import { makeServer } from '../test/sshd';
import { removeTrees } from '../test/trees';
import { DIRSCOPE, medians, note, output, target, timed, timedCommand } from './measure';
import { HOME, million } from './trees';

const ROUND_TRIP_MS = 50;
const COUNT_FILE = join(HOME, 'bytes-on-the-wire');

function lastUnread({ tree }: Scan): FolderId {
  for (let folder = tree.table.length - 1; folder > ROOT; folder--)
    if (!tree.has(folder, State.Listed)) return folder;
  throw new Error('The scan is over.');
}

/** Opens a folder as the app does, and times a click on one that has not been read. */
async function timeClick(location: string, scanMs: number): Promise<number> {
  const source = await openSource(location, { exclude: [], crossMounts: false, background: true });
  const scan = source.scan as Scan;
  try {
    await scan.read(ROOT, 'opened');
    if (scanMs > 0) scan.start();
    await setTimeout(scanMs);
    return await timed(() => scan.read(lastUnread(scan), 'opened'));
  } finally {
    scan.close();
  }
}

async function benchThrough(root: string): Promise<void> {
  const location = `ssh://box${root}`;
  const top = (source: string): string[] => [...DIRSCOPE, 'top', source, '--files', '--json'];
  const [here, there] = [root, location].map((source) => JSON.parse(output(top(source))).root);
  if (here.allocated !== there.allocated) throw new Error('The two scans disagree.');

  const times = await medians({
    'top --files, here': () => timedCommand(top(root)),
    'top --files, over ssh': () => timedCommand(top(location)),
    'of that, connecting': () => timedCommand(top('ssh://box/~/.cache')),
  });
  target('over ssh ÷ here', times['top --files, over ssh'] / times['top --files, here'], '≤', 1.5);

  // An export also needs each link's target, as the app does.
  output([...DIRSCOPE, 'export', location, '-o', '/dev/null']);
  target(
    'bytes an entry',
    Number(fs.readFileSync(COUNT_FILE, 'utf8')) / (here.files + here.folders),
    '≤',
    30,
  );

  const clicks = await medians({
    'a click, idle': () => timeClick(location, 0),
    'a click, during a scan': () => timeClick(location, 500),
  });
  for (const [name, time] of Object.entries(clicks))
    target(`${name}, in round trips`, time / ROUND_TRIP_MS, '≤', 2);
}

export async function benchSsh(): Promise<void> {
  if (process.getuid?.() !== 0) return note('skipped', 'a server of its own needs root');

  const root = await million();
  const through = [
    process.execPath,
    join(__dirname, 'slow-link.cjs'),
    ROUND_TRIP_MS / 2,
    COUNT_FILE,
  ].join(' ');
  Object.assign(process.env, makeServer({ through }).env);
  await benchThrough(root).finally(removeTrees);
}
