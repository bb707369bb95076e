/** Lists a server's folders with `du`, which every Unix has. One run measures a whole tree, and its listings wait to be asked for. */
import { Type } from '../../../shared/batch';
import type { Fields } from '../../../shared/columns';
import { errorNumber } from '../../../shared/errors';
import { baseName, parentPath } from '../../../shared/paths';
import { asPrinted, type Lister, type ShellListing } from './lister';
import { quoted, type Shell } from './shell';

/** Stands for what du has complained of, where its words name no folder that it has listed. */
const UNREAD: Fields = {
  name: Buffer.from('(not read by du)'),
  type: Type.Other,
  error: errorNumber('EUNREADABLE'),
};

/** The path of a folder that GNU's, BSD's or BusyBox's du may not open. */
const DENIAL = /^du: (?:cannot read directory '|can't open '|)(\/.*?)'?: Permission denied$/;

const newFolder = (): ShellListing => ({
  self: { name: new Uint8Array(), type: Type.Directory },
  entries: [],
});

/** By the path as du prints it. du gives a folder's total after its entries. */
function parse(output: string, top: string): Map<string, ShellListing> {
  const [lines, complaints = ''] = output.split('\0');
  const unreadable = new Set(
    complaints.split('\n').flatMap((line) => (line ? (DENIAL.exec(line)?.[1] ?? '') : [])),
  );
  const listings = new Map<string, ShellListing>();
  const totalsWithin = new Map<string, number>();

  // A name may have a line break in it, so only a number and a path begin a line.
  for (const line of lines.replace(/\n$/, '').split(/\n(?=\d+\s+\/)/)) {
    const [, kibibytes, path] = /^(\d{1,16})\s+(\/.*)$/s.exec(line) ?? [];
    if (!path) continue;

    if (unreadable.delete(path)) listings.set(path, { ...newFolder(), code: 'EACCES' });
    if (path === top && !listings.has(top)) listings.set(top, newFolder());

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
    if (!listings.has(above)) listings.set(above, newFolder());
    listings.get(above)?.entries.push(entry);
    totalsWithin.set(above, (totalsWithin.get(above) ?? 0) + total);
  }

  // BusyBox's du gives no line to a folder that it cannot open.
  for (const path of unreadable) {
    const above = path && !listings.has(path) && listings.get(parentPath(path) || '/');
    if (!above) continue;

    const listing = { ...newFolder(), code: 'EACCES' };
    above.entries.push({ ...listing.self, name: Buffer.from(baseName(path), 'latin1') });
    listings.set(path, listing);
    unreadable.delete(path);
  }
  if (unreadable.size > 0) listings.get(top)?.entries.push(UNREAD);
  return listings;
}

export class DuLister implements Lister {
  readonly lacks =
    'That shows nothing until all is measured, and tells no dates, apparent sizes, links or other drives. An empty folder shows as a file.';

  /** Each is given out once, so a folder that is read again is measured again. */
  private readonly waiting = new Map<string, ShellListing>();

  constructor(private readonly shell: Shell) {}

  /** Only a root is described before it has been listed, and that is a folder. */
  async describe(_path: string, isRoot: boolean): Promise<Fields | undefined> {
    return isRoot ? newFolder().self : undefined;
  }

  async list(path: string): Promise<ShellListing | undefined> {
    const printed = asPrinted(path);
    if (!this.waiting.has(printed)) {
      const script = `{ complaints=$(du -akx ${quoted(path)} 2>&1 >&3); } 3>&1; printf '\\0%s' "$complaints"`;
      for (const [folder, listing] of parse(await this.shell.run(script), printed))
        this.waiting.set(folder, listing);
    }

    const listing = this.waiting.get(printed);
    this.waiting.delete(printed);
    return listing;
  }
}
