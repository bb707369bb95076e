/**
 * WSL shows a Linux distribution as one share, with no sign of its mounts, so the usual ones are
 * known by name. `wslFlagsOf` in src/windows_record.h does the same for the addon.
 */
import { Flag } from '../../../shared/batch';

const IN_DISTRIBUTION = /^\\\\wsl(?:\$|\.localhost)\\[^\\]+\\(.+)$/is;
const PSEUDO = /^(?:proc|sys)(?:$|\\)/;
const MOUNT = /^(?:proc|sys|dev|run|mnt\\(?:[a-z]|wslg?))$/;

/** The flags of the folder at an absolute path. They are 0 outside WSL. */
export function wslFlagsOf(folder: string): number {
  const path = IN_DISTRIBUTION.exec(folder)?.[1];
  if (path === undefined) return 0;
  return (PSEUDO.test(path) ? Flag.Pseudo : 0) | (MOUNT.test(path) ? Flag.Mount : 0);
}
