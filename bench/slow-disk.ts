/** Clicks, and another program's reads, while a disk that answers one request at a time is scanned. */
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { openRootHandle } from '../native/backends/open-root';
import { Scan } from '../service/index/scan/scan';
import { State } from '../service/index/tree/folder-table';
import { ROOT } from '../service/index/tree/ids';
import { isInstalled, medians, note, output, target, timed } from './measure';
import { manyFolders, slowLstat } from './trees';

/** Long enough for the kernel to forget what FUSE has told it. */
const CACHE_MS = 1100;

async function withSlowDisk(use: (point: string) => Promise<void>): Promise<void> {
  const source = await manyFolders();
  const point = `${source}.mount`;
  fs.mkdirSync(point, { recursive: true });

  // bindfs has one thread unless it is told otherwise.
  output(['env', `LD_PRELOAD=${await slowLstat()}`, 'bindfs', source, point]);
  await use(point).finally(() => output(['umount', '--lazy', point]));
}

/** Scans as the app does, and times some work on a folder that the scan has not reached. */
async function duringScan(
  point: string,
  afterMs: number,
  work: (scan: Scan, folder: number) => unknown,
): Promise<number> {
  const scan = new Scan(await openRootHandle(point), {
    exclude: [],
    crossMounts: false,
    background: true,
  });
  try {
    scan.start();
    await scan.read(ROOT, 'opened');
    await setTimeout(afterMs);

    const folder = scan.tree
      .subfoldersOf(ROOT)
      .findLast((one) => !scan.tree.has(one, State.Listed));
    if (folder === undefined) throw new Error('The scan is over, so the disk is not slow.');
    return await timed(() => work(scan, folder));
  } finally {
    scan.close();
  }
}

export async function benchSlowDisk(): Promise<void> {
  if (process.getuid?.() !== 0) return note('skipped', 'mounting needs root');
  if (!isInstalled('bindfs')) throw new Error('Install bindfs first.');

  await withSlowDisk(async (point) => {
    const ls = (name: string) => promisify(execFile)('ls', ['-l', join(point, name)]);
    const click = (scan: Scan, folder: number): Promise<void> => scan.read(folder, 'opened');

    const times = await medians({
      'ls -l, with no scan': () => setTimeout(CACHE_MS).then(() => timed(() => ls('folder0'))),
      'a click, early in a scan': () => duringScan(point, 400, click),
      'a click, later': () => duringScan(point, 1500, click),
      'ls -l, during a scan': () =>
        duringScan(point, 1500, ({ tree }, folder) => ls(tree.pathOf(folder))),
    });
    for (const name of [
      'a click, early in a scan',
      'a click, later',
      'ls -l, during a scan',
    ] as const)
      target(`${name} ÷ ls -l`, times[name] / times['ls -l, with no scan'], '≤', 3);
  });
}
