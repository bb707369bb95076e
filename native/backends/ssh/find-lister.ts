/** Lists a server's folders with GNU find, many to one command. It tells all that the agent does, but birth times. */
import { Flag, Type } from '../../../shared/batch';
import type { Fields } from '../../../shared/columns';
import { DirscopeError } from '../../../shared/errors';
import { baseName } from '../../../shared/paths';
import type { Mount } from '../../engine/mounts';
import { asPrinted, emptyFolder, type Lister, type ShellListing } from './lister';
import { quoted, type Shell } from './shell';

/** Three fields for each entry: its numbers, its path and its link's target. */
const PRINT = `-printf '%d %y %s %b %m %n %D %i %T@ ' \\( -readable -executable -printf r -o -printf - \\) -printf '\\0%p\\0%l\\0'`;
/** Keeps find from failing on a folder that the user may not read. */
const SPARE_DENIED = '! \\( -readable -executable \\) -prune';
const NUMBERS = /^([01]) (.) (\d+) (\d+) ([0-7]+) (\d+) (\d+) (\d+) (-?[\d.]+) (.)$/;

/** Well below what any system allows a command's arguments. */
const MAX_COMMAND_LENGTH = 30_000;

const PATH_MAX = 4096;

const TYPES: Record<string, [type: number, modeBits: number]> = {
  d: [Type.Directory, 0o040000],
  f: [Type.File, 0o100000],
  l: [Type.Symlink, 0o120000],
  p: [Type.Other, 0o010000],
  s: [Type.Other, 0o140000],
  b: [Type.Other, 0o060000],
  c: [Type.Other, 0o020000],
};

function fieldsOf(numbers: RegExpExecArray, path: string, target: string): Fields {
  const [, , letter, size, blocks, mode, links, device, inode, seconds] = numbers;
  const [type, modeBits] = TYPES[letter] ?? [Type.Other, 0];
  return {
    name: Buffer.from(baseName(path), 'latin1'),
    target: Buffer.from(target, 'latin1'),
    type,
    size: Math.min(Number(size), 2 ** 64),
    allocated: Math.min(Number(blocks) * 512, 2 ** 64),
    mode: (modeBits | Number.parseInt(mode, 8)) & 0xffff,
    links: Number(links) >>> 0,
    device: Number(device) >>> 0,
    inode: BigInt.asUintN(64, BigInt(inode)),
    modified: Math.round(Number(seconds) * 1000),
  };
}

/** By the path as find prints it. A folder's own record comes before those of its entries. */
function parse(output: string, mountPoints: ReadonlySet<string>): Map<string, ShellListing> {
  const listings = new Map<string, ShellListing>();
  const fields = output.split('\0');
  let listing: ShellListing | undefined;

  for (let at = 0; at + 2 < fields.length; at += 3) {
    const [numbers, path] = [NUMBERS.exec(fields[at]), fields[at + 1]];
    if (!numbers) throw new DirscopeError('EUNKNOWN', 'find has printed nonsense');

    const entry = fieldsOf(numbers, path, fields[at + 2]);
    if (numbers[1] === '0') {
      const code =
        entry.type !== Type.Directory ? 'ENOTDIR' : numbers[10] === 'r' ? undefined : 'EACCES';
      listing = { self: entry, entries: [], code };
      listings.set(path, listing);
    } else if (listing) {
      const isOnOtherDevice = entry.type === Type.Directory && entry.device !== listing.self.device;
      if (mountPoints.size > 0 ? mountPoints.has(path) : isOnOtherDevice) entry.flags = Flag.Mount;
      listing.entries.push(entry);
    }
  }
  return listings;
}

export class FindLister implements Lister {
  readonly isCoarse = false;
  readonly lacks = 'That is slower, and tells no creation dates.';

  private readonly mountPoints: ReadonlySet<string>;
  /** The paths that wait for the next command, and what that will find. */
  private next:
    | { paths: Set<string>; length: number; listings: Promise<Map<string, ShellListing>> }
    | undefined;

  private constructor(
    private readonly shell: Shell,
    mounts: readonly Mount[],
  ) {
    this.mountPoints = new Set(mounts.map(({ point }) => asPrinted(`/${point}`)));
  }

  /** Nothing if the server's find is not GNU's. */
  static async create(shell: Shell): Promise<FindLister | undefined> {
    const isGnu = NUMBERS.test((await shell.run(`find / -maxdepth 0 ${PRINT}`)).split('\0')[0]);
    return isGnu ? new FindLister(shell, (await shell.placeOf('/')).mounts) : undefined;
  }

  async describe(path: string): Promise<Fields | undefined> {
    const found = (await this.find([path], 0)).get(asPrinted(path));
    return found?.self.inode === undefined ? undefined : found.self;
  }

  async list(path: string): Promise<ShellListing | undefined> {
    if (!this.next || this.next.length + path.length > MAX_COMMAND_LENGTH) {
      const paths = new Set<string>();
      const listings = new Promise(setImmediate).then(() => {
        if (this.next?.paths === paths) this.next = undefined;
        return this.find([...paths], 1);
      });
      this.next = { paths, length: 0, listings };
    }

    this.next.paths.add(path);
    this.next.length += path.length;
    return (await this.next.listings).get(asPrinted(path));
  }

  /** After a failure any listing may be cut short, so each folder is then read by itself. */
  private async find(paths: readonly string[], depth: number): Promise<Map<string, ShellListing>> {
    const words = paths.map(quoted).join(' ');
    const output = await this.shell.run(
      `if find ${words} -maxdepth ${depth} -ignore_readdir_race ${PRINT} ${SPARE_DENIED}; then printf '\\0whole'
      elif [ -e ${quoted(paths[0])} ]; then printf '\\0failed'; else printf '\\0missing'; fi`,
    );
    const end = output.lastIndexOf('\0');
    if (output.endsWith('\0whole')) return parse(output.slice(0, end), this.mountPoints);

    if (paths.length > 1) {
      const singles = await Promise.all(paths.map((path) => this.find([path], depth)));
      return new Map(singles.flatMap((listings) => [...listings]));
    }
    const [printed] = paths.map(asPrinted);
    const code =
      printed.length >= PATH_MAX
        ? 'ENAMETOOLONG'
        : output.endsWith('\0missing')
          ? 'ENOENT'
          : 'EUNKNOWN';
    return new Map([[printed, { ...emptyFolder(), code }]]);
  }
}
