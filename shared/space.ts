/** The account of a volume's used space, and the words for its parts. */
import type { Problem } from './errors';
import type { Formats } from './format';
import { printable } from './names';

/** In bytes. `used`, `free` and `reserved` add up to `capacity`. */
export interface VolumeSpace {
  /** Where it is mounted. */
  path: string;
  capacity: number;
  used: number;
  /** What an ordinary user can still write. */
  free: number;
  /** Unused, but kept back for root or for the file system itself. */
  reserved: number;
}

export const SPACE_WORDS = {
  scanned: { label: 'This folder', advice: 'The tree shows what is in it.' },
  outside: {
    label: 'Elsewhere on the volume',
    advice: 'Open the top of the volume to see what it is.',
  },
  trash: { label: 'Trash', advice: 'It comes free when the trash is emptied.' },
  'deleted-open': {
    label: 'Deleted, but still open',
    advice:
      'It comes free when these programs close the files, or are restarted. Only root sees those of other users.',
  },
  'under-mount': {
    label: 'Covered by a mount',
    advice: 'Unmount what lies on top to reach these files. Only root can measure them.',
  },
  unreadable: {
    label: 'Unreadable',
    advice: 'What these hold is not accounted for. Measure as an administrator to see it.',
  },
  metadata: {
    label: 'File system metadata',
    advice: 'The file system keeps its own records here. They cannot be removed.',
  },
  'reserved-storage': {
    label: 'Reserved storage',
    advice: 'Windows keeps it for updates. DISM can turn that off.',
  },
  'other-volumes': {
    label: 'Other volumes of the container',
    advice: 'APFS volumes share their space. Disk Utility lists them.',
  },
  unexplained: { label: 'Not accounted for', advice: '' },
} as const;

export const RESERVED_WORDS = {
  label: 'Reserved',
  advice:
    'Unused, but kept for root and the file system. Only ext4 lets you lower it, with “tune2fs -m”.',
};

export type SpaceKind = keyof typeof SPACE_WORDS;

export interface SpaceDetail {
  /** Absolute. For a deleted file, where it was. */
  path: string;
  bytes: number;
  /** For a deleted file: the first program that was found to hold it. */
  program?: string;
  pid?: number;
}

export interface SpacePart {
  kind: SpaceKind;
  /** Only the remainder can be negative. */
  bytes: number;
  /** Not all of it could be measured. What is missing is in the remainder. */
  incomplete?: boolean;
  /** For `unreadable`: how many entries. */
  count?: number;
  /** Largest first. */
  details?: SpaceDetail[];
  /** In place of the usual advice. For the remainder: what it is likely to be, and what to do. */
  causes?: string[];
}

export interface SpaceAccount {
  volume: VolumeSpace;
  /** They add up to `volume.used`. */
  parts: SpacePart[];
  /** With absolute paths. */
  errors: Problem[];
}

export function describePart({ kind, count }: SpacePart, formats: Formats): string {
  const { label } = SPACE_WORDS[kind];
  return count ? `${label}: ${formats.counted(count, 'entry', 'entries')}` : label;
}

export function describePartSize({ kind, bytes, incomplete }: SpacePart, formats: Formats): string {
  if (incomplete) return bytes === 0 ? 'unknown' : `≥ ${formats.bytes(bytes)}`;
  return kind === 'unexplained' ? formats.change(bytes) : formats.bytes(bytes);
}

export function describeDetail({ path, program, pid }: SpaceDetail): string {
  return printable(path) + (pid ? `, held by ${printable(program ?? 'a program')} (${pid})` : '');
}

/** Whether a part has anything to say. The scan and the remainder always have. */
export function isWorthShowing({ kind, bytes, incomplete }: SpacePart): boolean {
  return bytes !== 0 || incomplete === true || kind === 'scanned' || kind === 'unexplained';
}

/** What may keep used space from a scan, besides what every volume has. */
export type HiddenPlace = 'other-parts' | 'shared-disk' | 'snapshots';

/** The used space of whole volumes that their scan has not seen. It is no entry, and has no path. */
export interface Unaccounted {
  /** On disk. Its apparent size cannot be known. */
  bytes: number;
  /** Where those volumes are mounted, the one with the most first. */
  volumes: string[];
  /** How many entries could not be read, and how many are excluded. */
  unreadable: number;
  excluded: number;
  places: HiddenPlace[];
  /** It is from before a change that is still being measured. */
  isOld?: boolean;
}

const HIDDEN_PLACE_WORDS: Record<HiddenPlace, string> = {
  'other-parts': 'other parts of the same volume',
  'shared-disk': 'whatever else shares the disk',
  snapshots: 'snapshots',
};

/** A sentence that has the likeliest causes first. `isWatched` is whether the tree follows the disk. */
export function describeUnaccounted(
  { unreadable, excluded, places }: Unaccounted,
  isWatched: boolean,
  formats: Formats,
): string {
  const causes = [
    unreadable > 0 && `what is in ${formats.counted(unreadable, 'unreadable item')}`,
    excluded > 0 && formats.counted(excluded, 'excluded item'),
    ...places.map((place) => HIDDEN_PLACE_WORDS[place]),
    !isWatched && 'files written since the scan',
    'deleted files that are still open',
  ];
  return `Probably ${causes.filter(Boolean).join(', ')}, or the file system’s own records.`;
}
