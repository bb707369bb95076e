/**
 * Moving to another volume, against `cp -a` and then `diff -r`.
 *
 * A move flushes its copy, reads it back from the disk, and deletes the originals. The plain baseline does
 * none of that, and diff reads what is still in the cache. So there is a second one, which adds a `sync`.
 */
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { openWritable } from '../test/writable';
import { medians, note, output, target, timed } from './measure';
import { HOME } from './trees';

interface Shape {
  count: number;
  bytesOf(number: number): number;
}

const SHAPES: Record<string, Shape> = {
  'small files': {
    count: 20_000,
    bytesOf: (number) => (number % 10 === 0 ? 100_000 : 3000),
  },
  'large files': { count: 3, bytesOf: () => 200 * 2 ** 20 },
};
const FILES_IN_EACH_FOLDER = 100;

/** After this, a file's times would show any further write, so it is compared only once. */
const SETTLING_MS = 2100;

function makeFiles(folder: string, { count, bytesOf }: Shape): void {
  for (let number = 0; number < count; number++) {
    const parent = join(folder, `folder${Math.floor(number / FILES_IN_EACH_FOLDER)}`);
    fs.mkdirSync(parent, { recursive: true });
    fs.writeFileSync(join(parent, `file${number}`), Buffer.alloc(bytesOf(number), `${number} `));
  }
}

/** An empty ext4 on a loop device that has no cache of its own, so that reading from it reaches the disk. */
async function withDrive<Result>(
  name: string,
  use: (drive: string) => Promise<Result>,
): Promise<Result> {
  const [image, drive] = [join(HOME, `moving-${name}.img`), join(HOME, `moving-${name}`)];
  fs.mkdirSync(drive, { recursive: true });
  output(['truncate', '--size=2G', image]);
  output(['mkfs.ext4', '-qF', '-E', 'lazy_itable_init=1,lazy_journal_init=1', image]);
  const device = output(['losetup', '--find', '--show', '--direct-io=on', image]).trim();
  try {
    output(['mount', '-o', 'noinit_itable', device, drive]);
    return await use(drive).finally(() => output(['umount', drive]));
  } finally {
    output(['losetup', '--detach', device]);
    fs.rmSync(image);
  }
}

/** From confirming to the outcome. The review has been read by then. */
async function timeMove(location: string, destination: string): Promise<number> {
  const { session, service } = await openWritable(location);
  const review = await service.review({ kind: 'move', root: '', paths: ['item'], destination });

  return timed(async () => {
    const { outcome } = await service.remove(review);
    if (outcome?.removedCount !== 1) throw new Error('It was not moved.');
  }).finally(() => session.close());
}

async function benchFrom(root: string): Promise<void> {
  const item = join(root, 'item');

  for (const [name, shape] of Object.entries(SHAPES)) {
    fs.rmSync(item, { recursive: true, force: true });
    const contender = (run: (drive: string) => Promise<number>) => async (): Promise<number> => {
      if (!fs.existsSync(item)) {
        makeFiles(item, shape);
        await setTimeout(SETTLING_MS);
      }
      output(['sync', '--file-system', root]);
      return withDrive('to', run);
    };
    const baseline = (between: string) =>
      contender((drive) =>
        timed(() =>
          output(['sh', '-ec', `cp -a "$0" "$1"; ${between} diff -r "$0" "$1/item"`, item, drive]),
        ),
      );

    const times = await medians({
      [`${name}: cp -a, diff -r`]: baseline(''),
      [`${name}: cp -a, sync, diff -r`]: baseline('sync --file-system "$1";'),
      [`${name}: Move to…`]: contender((drive) => timeMove(root, drive)),
    });
    const [plain, flushed, moved] = Object.values(times);
    target('× cp and diff, unflushed', moved / plain, '≤', 1.3);
    target('× cp and diff, flushed', moved / flushed, '≤', 1.3);
  }
}

/**
 * The originals lie on an image too. A machine's own disk may discard each deleted file's blocks at
 * once, and the time that takes would hide all else.
 */
export async function benchMove(): Promise<void> {
  if (process.getuid?.() !== 0) return note('skipped', 'mounting an image needs root');
  await withDrive('from', benchFrom);
}
