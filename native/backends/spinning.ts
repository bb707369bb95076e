/** Whether a folder lies on a hard disk, where reading several files at once only adds seeks. */
import { basename, join } from 'node:path';
import { encodeName } from '../../shared/names';
import { fs } from '../engine/fs';
import { mountHolding } from '../engine/mounts';
import { engine } from './chosen';

/** Virtual disks say that they spin, whatever lies behind them. */
const VIRTUAL_DISK = /^(?:vd|xvd|loop|nbd|rbd)/;

/** `classFolder` has a link for each block device. LVM and RAID devices list theirs as slaves. */
export function isSpinningDevice(name: string, classFolder = '/sys/class/block'): boolean {
  if (VIRTUAL_DISK.test(name)) return false;

  const device = fs.realpathSync(join(classFolder, name));
  const disk = fs.existsSync(join(device, 'partition')) ? join(device, '..') : device;
  const slaves = fs.readdirSync(join(disk, 'slaves'));
  if (slaves.length > 0) return slaves.some((slave) => isSpinningDevice(slave, classFolder));
  return fs.readFileSync(join(disk, 'queue/rotational'), 'latin1').startsWith('1');
}

/** False where the system does not tell: on macOS, and on Windows without the addon. */
export async function isOnSpinningDisk(absolute: string): Promise<boolean> {
  const { hasSeekPenalty } = engine().backend.freeing;
  if (hasSeekPenalty) return hasSeekPenalty(encodeName(absolute));

  const source = mountHolding(absolute.slice(1))?.source ?? '';
  try {
    return source.startsWith('/dev/') && isSpinningDevice(basename(fs.realpathSync(source)));
  } catch {
    return false;
  }
}
