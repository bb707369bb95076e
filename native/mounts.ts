/** What is mounted where. Linux lists it in a file that answers even when a mount is dead. */
import { readFileSync } from 'node:fs';
import { decodeName } from '../shared/names';
import { childPath, isWithin, pathFrom } from '../shared/paths';

export interface Mount {
  /** Where it is attached, without the leading slash. */
  point: string;
  /** The folder of its file system that shows there, without the leading slash. */
  shows: string;
  device: string;
  type: string;
  source: string;
}

const PSEUDO_TYPES = new Set([
  ...['autofs', 'binfmt_misc', 'bpf', 'cgroup', 'cgroup2', 'configfs', 'debugfs', 'devfs'],
  ...['devpts', 'efivarfs', 'fusectl', 'mqueue', 'nsfs', 'proc', 'pstore', 'rpc_pipefs'],
  ...['securityfs', 'selinuxfs', 'sysfs', 'tracefs'],
]);

/** The macOS mounts that matter to a scan. Firmlinks show the data volume a second time. */
const MACOS_MOUNTS: Mount[] = [
  { point: '', shows: '', device: 'system', type: 'apfs', source: '' },
  { point: 'System/Volumes/Data', shows: '', device: 'system', type: 'apfs', source: '' },
  { point: 'dev', shows: '', device: 'dev', type: 'devfs', source: '' },
];

function decodeField(field: string): string {
  const unescaped = field.replace(/\\([0-7]{3})/g, (_, octal: string) =>
    String.fromCharCode(Number.parseInt(octal, 8)),
  );
  return decodeName(Buffer.from(unescaped, 'latin1'));
}

/** Parses mountinfo, given as one character a byte. Of mounts on one point, the top one is kept. */
function parseMountInfo(text: string): Mount[] {
  const byPoint = new Map<string, Mount>();
  for (const line of text.split('\n').filter(Boolean)) {
    const fields = line.split(' ').map(decodeField);
    const [type, source] = fields.slice(fields.indexOf('-', 6) + 1);
    const point = fields[4].slice(1);
    byPoint.set(point, { point, shows: fields[3].slice(1), device: fields[2], type, source });
  }
  return [...byPoint.values()];
}

export function readMounts(): Mount[] {
  if (process.platform === 'darwin') return MACOS_MOUNTS;
  if (process.platform !== 'linux') return [];

  try {
    return parseMountInfo(readFileSync('/proc/self/mountinfo', 'latin1'));
  } catch {
    return [];
  }
}

function join(folder: string, path: string): string {
  return path === '' ? folder : childPath(folder, path);
}

/** Answers questions about the mounts below one root. Paths are relative to that root. */
export class MountMap {
  private readonly root: string;
  private repeats: Set<string> | undefined;

  constructor(
    absoluteRoot: string,
    private readonly mounts: readonly Mount[] = readMounts(),
  ) {
    this.root = absoluteRoot.slice(1);
  }

  /** The mount points below the root. */
  points(): string[] {
    return this.mountsBelow().map((mount) => pathFrom(this.root, mount.point));
  }

  isPseudo(path: string): boolean {
    return PSEUDO_TYPES.has(this.mountOf(join(this.root, path))?.type ?? '');
  }

  /** Whether a scan that crosses mounts reaches the same folder by another path. */
  isRepeat(path: string): boolean {
    this.repeats ??= this.findRepeats();
    return this.repeats.size > 0 && this.repeats.has(path);
  }

  private mountsBelow(): Mount[] {
    return this.mounts.filter(({ point }) => point !== this.root && isWithin(point, this.root));
  }

  private mountOf(path: string): Mount | undefined {
    let deepest: Mount | undefined;
    for (const mount of this.mounts) {
      const isDeeper = !deepest || mount.point.length > deepest.point.length;
      if (isDeeper && isWithin(path, mount.point)) deepest = mount;
    }
    return deepest;
  }

  /** A bind mount shows a part of some file system. Where two views overlap, one has to go. */
  private findRepeats(): Set<string> {
    const repeats = new Set<string>();
    const home = this.mountOf(this.root);
    if (!home) return repeats;

    const rootShows = join(home.shows, pathFrom(home.point, this.root));
    const views = [{ ...home, point: this.root, shows: rootShows }, ...this.mountsBelow()];

    for (const [outerRank, outer] of views.entries()) {
      for (const [innerRank, inner] of views.entries()) {
        if (inner.device !== outer.device || !isWithin(inner.shows, outer.shows)) continue;
        if (inner.shows === outer.shows && innerRank <= outerRank) continue;

        const alias = join(outer.point, pathFrom(outer.shows, inner.shows));
        const isCovered = this.mountOf(alias) !== this.mountOf(outer.point);
        if (!isCovered) repeats.add(pathFrom(this.root, innerRank === 0 ? alias : inner.point));
      }
    }
    return repeats;
  }
}
