/** Lists a server's folders with `du`, which every Unix has. One run measures a whole tree, and its listings wait to be asked for. */
import { Type } from '../../../shared/batch';
import type { Fields } from '../../../shared/columns';
import { errorNumber } from '../../../shared/errors';
import { absolutePath, baseName, parentPath, pathBelow } from '../../../shared/paths';
import { asPrinted, emptyFolder, type Lister, type ShellListing } from './lister';
import { quoted, type Shell } from './shell';

/** Stands for what du has not measured, where its words do not name the folder. */
const UNREAD: Fields = {
  name: Buffer.from('(not read by du)'),
  type: Type.Other,
  error: errorNumber('EUNREADABLE'),
};

/**
 * What du is told to measure, from within the root. A name may have a line break in it, and no path has
 * two slashes, so this tells where a line really begins.
 */
const START = './/.';
const LINE = /^(\d{1,16})\s+\.\/\/\.(.*)$/s;
const LINE_BREAK = /\n(?=\d+\s+\.\/\/\.)/;

/** The path of a folder that GNU's, BSD's or BusyBox's du may not open. */
const DENIAL = /^du: (?:cannot read directory '|can't open '|)\.\/\/\.(.*?)'?: Permission denied$/;

/** By the path as du prints it. du gives a folder's total after its entries. */
function parse(output: string, top: string): Map<string, ShellListing> {
  const [lines, complaints = ''] = output.split('\0');
  const absolute = (below: string): string => absolutePath(top, below.slice(1));
  const deniedIn = (line: string): string => {
    const below = DENIAL.exec(line)?.[1];
    return below === undefined ? '' : absolute(below);
  };
  const unreadable = new Set(complaints.split('\n').filter(Boolean).map(deniedIn));
  const listings = new Map<string, ShellListing>();
  const totalsWithin = new Map<string, number>();
  let hasEnded = false;

  for (const line of lines.replace(/\n$/, '').split(LINE_BREAK)) {
    const [, kibibytes, below] = LINE.exec(line) ?? [];
    if (below === undefined) continue;

    const path = absolute(below);
    hasEnded = path === top;
    if (unreadable.delete(path)) listings.set(path, { ...emptyFolder(), code: 'EACCES' });
    if (path === top && !listings.has(top)) listings.set(top, emptyFolder());

    const [total, listing] = [Number(kibibytes) * 1024, listings.get(path)];
    const own = Math.max(total - (totalsWithin.get(path) ?? 0), 0);
    const name = Buffer.from(baseName(path), 'latin1');
    const entry = {
      name,
      type: listing ? Type.Directory : Type.File,
      size: listing ? 0 : own,
      allocated: own,
      links: 1,
    };
    if (listing) listing.self = entry;
    if (path === top) continue;

    const above = parentPath(path) || '/';
    if (!listings.has(above)) listings.set(above, emptyFolder());
    listings.get(above)?.entries.push(entry);
    totalsWithin.set(above, (totalsWithin.get(above) ?? 0) + total);
  }

  // BusyBox's du gives no line to a folder that it cannot open.
  for (const path of unreadable) {
    const above = path && !listings.has(path) && listings.get(parentPath(path) || '/');
    if (!above) continue;

    const listing = { ...emptyFolder(), code: 'EACCES' };
    above.entries.push({ ...listing.self, name: Buffer.from(baseName(path), 'latin1') });
    listings.set(path, listing);
    unreadable.delete(path);
  }
  if (unreadable.size > 0 || !hasEnded) listings.get(top)?.entries.push(UNREAD);
  return listings;
}

/** It serves one root, since a coarse link is not shared. */
export class DuLister implements Lister {
  readonly isCoarse = true;
  readonly lacks =
    'That shows nothing until all is measured, and tells no dates, apparent sizes, links or other drives. An empty folder shows as a file, and the scan is not remembered.';

  /** Each is given out once, so a folder that is read again is measured again. */
  private readonly waiting = new Map<string, ShellListing>();
  private running: Promise<Map<string, ShellListing>> | undefined;

  constructor(private readonly shell: Shell) {}

  /** Only a root is described before it has been listed, and that is a folder. */
  async describe(_path: string, isRoot: boolean): Promise<Fields | undefined> {
    return isRoot ? emptyFolder().self : undefined;
  }

  async list(path: string, rootPath: string): Promise<ShellListing | undefined> {
    const printed = asPrinted(path);
    if (!this.waiting.has(printed)) {
      for (const [folder, listing] of await this.measure(rootPath))
        if (pathBelow(printed, folder) !== undefined) this.waiting.set(folder, listing);
    }

    const listing = this.waiting.get(printed);
    this.waiting.delete(printed);
    return listing;
  }

  /** Always the whole root, since du counts a hard-linked file once only within one run. */
  private measure(rootPath: string): Promise<Map<string, ShellListing>> {
    const script = `cd ${quoted(rootPath)} || exit; { complaints=$(du -akx ${START} 2>&1 >&3); } 3>&1; printf '\\0%s' "$complaints"`;
    this.running ??= this.shell.run(script).then((output) => {
      this.running = undefined;
      return parse(output, asPrinted(rootPath));
    });
    return this.running;
  }
}
