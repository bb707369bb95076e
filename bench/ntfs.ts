/** Reading NTFS's file table, against the floor on the same tree in ext4. */
import { countIn } from './command';
import { checkCount, DIRSCOPE, medians, note, output, target, timedCommand } from './measure';
import { floor, million, millionOnExt4, millionOnNtfs, mounted, withColdDevice } from './trees';

/** Those of NTFS's own files that have a name. */
const METADATA_ENTRIES = 14;

const top = (source: string): string[] => [...DIRSCOPE, 'top', source, '--files'];

export async function benchNtfs(): Promise<void> {
  if (process.getuid?.() !== 0) return note('skipped', 'mounting an image needs root');

  const [root, bare] = [await million(), await floor()];
  const [ntfs, ext4] = [await millionOnNtfs(), await millionOnExt4()];
  const entries = Number.parseInt(output([bare, root]), 10);
  checkCount('the image', countIn(ntfs) - METADATA_ENTRIES, entries);

  const warm = await medians({
    floor: () => timedCommand([bare, root]),
    image: () => timedCommand(top(ntfs)),
  });
  target('warm image ÷ floor', warm.image / warm.floor, '≤', 0.75);

  const cold = await medians({
    'cold floor': () => mounted(ext4, (point) => timedCommand([bare, point, '32'])),
    'cold image': () => withColdDevice(ntfs, (device) => timedCommand(top(device))),
  });
  target('cold image ÷ cold floor', cold['cold image'] / cold['cold floor'], '≤', 0.4);
}
