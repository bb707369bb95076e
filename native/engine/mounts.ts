/** What is mounted where. Linux lists it in a file that answers even when a mount is dead. */
import { readFileSync } from 'node:fs';
import { decodeName } from '../../shared/names';
import { isWithin, joinPaths, pathFrom } from '../../shared/paths';
import { type Firmlinks, readFirmlinks } from './firmlinks';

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

/** Here another machine, or the program behind the mount, can change files without an event. */
const UNWATCHABLE_TYPE =
  /^(?:fuse.*|nfs4?|cifs|smb3|smbfs|ncpfs|9p|virtiofs|vboxsf|vmhgfs|prl_fs|drvfs|afs|ceph|coda|lustre|gfs2|ocfs2|gpfs|beegfs|orangefs)$/;

/** These make up inode numbers, and may give an entry another one the next time. */
const RENUMBERING_TYPE = /^(?:fuse.*|vfat|msdos|exfat|cifs|smb3|smbfs|vboxsf)$/;

/** The macOS mounts that matter to a scan. native/engine/firmlinks.ts has more on the data volume. */
const MACOS_MOUNTS: Mount[] = [
  { point: '', shows: '', device: 'system', type: 'apfs', source: '' },
  { point: 'System/Volumes/Data', shows: '', device: 'data', type: 'apfs', source: '' },
  { point: 'dev', shows: '', device: 'dev', type: 'devfs', source: '' },
];

function decodeField(field: string): string {
  const unescaped = field.replace(/\\([0-7]{3})/g, (_, octal: string) =>
    String.fromCharCode(Number.parseInt(octal, 8)),
  );
  return decodeName(Buffer.from(unescaped, 'latin1'));
}

/** Parses mountinfo, given as one character a byte. Of mounts on one point, the top one is kept. */
export function parseMountInfo(text: string): Mount[] {
  const byPoint = new Map<string, Mount>();
  for (const line of text.split('\n').filter(Boolean)) {
    const fields = line.split(' ').map(decodeField);
    const separator = fields.indexOf('-', 6);
    if (separator < 0) continue;

    const [type = '', source = ''] = fields.slice(separator + 1);
    const point = fields[4].slice(1);
    byPoint.set(point, { point, shows: fields[3].slice(1), device: fields[2], type, source });
  }
  return [...byPoint.values()];
}

let lastRead = { text: '', mounts: [] as readonly Mount[] };

/** It gives the same array again for as long as nothing has changed. */
export function readMounts(): readonly Mount[] {
  if (process.platform === 'darwin') return MACOS_MOUNTS;
  if (process.platform !== 'linux') return lastRead.mounts;

  try {
    const text = readFileSync('/proc/self/mountinfo', 'latin1');
    if (text !== lastRead.text) lastRead = { text, mounts: parseMountInfo(text) };
  } catch {
    // Without /proc, nothing is known of mounts.
  }
  return lastRead.mounts;
}

/** "major:minor" as the number in a batch: the low half of glibc's `makedev`. */
function deviceNumber(device: string): number {
  const [major, minor] = device.split(':').map(Number);
  return (((major & 0xfff) << 8) | (minor & 0xff) | ((minor & ~0xff) << 12)) >>> 0;
}

function devicesOfType(mounts: readonly Mount[], pattern: RegExp): Set<number> {
  const matching = mounts.filter(({ type }) => pattern.test(type));
  return new Set(matching.map(({ device }) => deviceNumber(device)));
}

/** Whether a mount is on a network or FUSE, where any call may hang. */
export function isRemote(mount: Mount | undefined): boolean {
  return UNWATCHABLE_TYPE.test(mount?.type ?? '');
}

/** The mount that a path lies on. The path is absolute, without the leading slash. */
export function mountHolding(path: string, mounts = readMounts()): Mount | undefined {
  let deepest: Mount | undefined;
  for (const mount of mounts) {
    const isDeeper = !deepest || mount.point.length > deepest.point.length;
    if (isDeeper && isWithin(path, mount.point)) deepest = mount;
  }
  return deepest;
}

/** Answers questions about the mounts below one root. Paths are relative to that root. */
export class MountMap {
  readonly firmlinks: Firmlinks | undefined;

  private readonly root: string;
  private readonly points: ReadonlySet<string>;
  /** Device numbers. */
  private readonly unwatchable: ReadonlySet<number>;
  private readonly renumbering: ReadonlySet<number>;
  private knownRepeats: Set<string> | undefined;

  private readonly mounts: readonly Mount[];

  /** `given` are the mounts of an image or of another machine, in place of this one's. */
  constructor(
    private readonly absoluteRoot: string,
    private readonly given?: readonly Mount[],
  ) {
    const mounts = given ?? readMounts();
    this.mounts = mounts;
    this.root = absoluteRoot.slice(1);
    this.firmlinks = given ? undefined : readFirmlinks(this.root);
    const within = mounts.filter(({ point }) => isWithin(point, this.root));
    this.points = new Set(within.map(({ point }) => pathFrom(this.root, point)));
    this.unwatchable = devicesOfType(mounts, UNWATCHABLE_TYPE);
    this.renumbering = devicesOfType(mounts, RENUMBERING_TYPE);
  }

  /** A map of the mounts as they are now. It is this one if nothing has changed. */
  updated(): MountMap {
    return this.given || readMounts() === this.mounts ? this : new MountMap(this.absoluteRoot);
  }

  /** Where the file system that holds the root is mounted, without the leading slash. */
  get rootMountPoint(): string {
    return this.mountOf(this.root)?.point ?? '';
  }

  /**
   * The paths at which another map has another mount, or judges otherwise whether a folder is a
   * repeat. The root is one if its own mount differs.
   */
  differences(other: MountMap): string[] {
    const describe = (map: MountMap, path: string): string =>
      JSON.stringify([map.mountOf(joinPaths(this.root, path)), map.isRepeat(path)]);
    const paths = new Set(['', ...[this, other].flatMap((map) => [...map.points, ...map.repeats])]);
    return [...paths].filter((path) => describe(this, path) !== describe(other, path));
  }

  isPoint(path: string): boolean {
    return this.points.has(path);
  }

  /** Whether a watch on the device reports every change. */
  isWatchable(device: number): boolean {
    return !this.unwatchable.has(device);
  }

  /** Whether the device may show a folder inside itself. Only Linux's table can rule that out. */
  mayHaveCycles(device: number): boolean {
    return process.platform !== 'linux' || this.mounts.length === 0 || !this.isWatchable(device);
  }

  hasStableInodes(device: number): boolean {
    return !this.renumbering.has(device);
  }

  isPseudo(path: string): boolean {
    return PSEUDO_TYPES.has(this.mountOf(joinPaths(this.root, path))?.type ?? '');
  }

  /** Whether a scan that crosses mounts reaches the same folder by another path. */
  isRepeat(path: string): boolean {
    return this.repeats.size > 0 && this.repeats.has(path);
  }

  private get repeats(): Set<string> {
    this.knownRepeats ??= this.findRepeats();
    return this.knownRepeats;
  }

  private mountsBelow(): Mount[] {
    return this.mounts.filter(({ point }) => point !== this.root && isWithin(point, this.root));
  }

  private mountOf(path: string): Mount | undefined {
    return mountHolding(path, this.mounts);
  }

  /** The paths that show, through a bind mount, a folder that another path below the root shows too. */
  private findRepeats(): Set<string> {
    const repeats = new Set<string>();
    const home = this.mountOf(this.root);
    if (!home) return repeats;

    const rootShows = joinPaths(home.shows, pathFrom(home.point, this.root));
    const views = [{ ...home, point: this.root, shows: rootShows }, ...this.mountsBelow()];

    for (const [outerRank, outer] of views.entries()) {
      for (const [innerRank, inner] of views.entries()) {
        if (inner.device !== outer.device || !isWithin(inner.shows, outer.shows)) continue;
        if (inner.shows === outer.shows && innerRank <= outerRank) continue;

        const alias = joinPaths(outer.point, pathFrom(outer.shows, inner.shows));
        const isCovered = this.mountOf(alias) !== this.mountOf(outer.point);
        if (!isCovered) repeats.add(pathFrom(this.root, innerRank === 0 ? alias : inner.point));
      }
    }
    return repeats;
  }
}
