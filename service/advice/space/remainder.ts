/** The likely causes of what an account of a volume leaves unexplained. */
import type { VolumeSpace } from '../../../shared/space';
import { linuxMountOf } from './volume';

/** Less than this share of the used space, or these bytes, is ordinary. */
const NEGLIGIBLE_SHARE = 0.002;
const NEGLIGIBLE_BYTES = 2 ** 20;

/** By Linux's name for the file system, or else by the platform. */
const CAUSES: Record<string, string[] | undefined> = {
  btrfs: [
    'Snapshots and subvolumes that are not mounted: “btrfs subvolume list” shows them.',
    'Old parts of files that were overwritten in place: btdu finds them.',
  ],
  zfs: ['Snapshots: “zfs list -o space” shows what they hold.'],
  overlay: ['The rest of the disk that holds this container.'],
  darwin: [
    'Local Time Machine snapshots: “tmutil listlocalsnapshots /” lists them.',
    'Purgeable space, which macOS frees when it is needed.',
    'Deleted files that are still open: “lsof +L1” lists them.',
  ],
  win32: [
    'Restore points and shadow copies: “vssadmin list shadowstorage” shows their size.',
    "NTFS's journals and folder indexes, and files' alternate streams.",
  ],
};

export interface Gaps {
  /** Nothing outside the root was looked at. */
  isConfined?: boolean;
  hasExcluded: boolean;
  /** Some part is marked as incomplete. */
  hasIncomplete: boolean;
}

export function isNegligible(bytes: number, used: number): boolean {
  return Math.abs(bytes) < Math.max(used * NEGLIGIBLE_SHARE, NEGLIGIBLE_BYTES);
}

export function causesOfRemainder(bytes: number, volume: VolumeSpace, gaps: Gaps): string[] {
  if (gaps.isConfined && bytes >= 0) {
    return ['All that is not counted above. Run “dirscope space” on the server to see what it is.'];
  }
  if (isNegligible(bytes, volume.used)) {
    return ["This is small: the file system's own records, and what changed while measuring."];
  }
  if (bytes < 0) {
    return ['Files take less than they seem to, because they share blocks or are compressed.'];
  }

  const mount = linuxMountOf(volume.path);
  const causes = [
    gaps.hasIncomplete && 'What could not be measured above.',
    gaps.hasExcluded && 'What you have excluded.',
    mount?.shows && 'Folders of this file system that are not mounted here.',
    ...(CAUSES[mount?.type ?? process.platform] ?? []),
    mount && 'Deleted files that a loop device or another container still holds.',
  ];
  return ['Likely causes:', ...causes.filter((cause): cause is string => Boolean(cause))];
}
