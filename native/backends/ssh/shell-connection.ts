/** Reads a server's folders with its own programs, where the agent cannot run. */
import { Flag, Type } from '../../../shared/batch';
import type { Fields } from '../../../shared/columns';
import { DirscopeError, readError } from '../../../shared/errors';
import { decodeName } from '../../../shared/names';
import { inTreeOrder, orderKey } from '../../../shared/order';
import { absolutePath } from '../../../shared/paths';
import type { BackendReader, ReadOptions, ReadRequest } from '../../engine/backend';
import type { Connection, Place } from '../link/connection';
import type { Peer } from '../link/peer';
import { NodeReader, type ReadContents } from '../node/reader';
import { DuLister } from './du-lister';
import { FindLister } from './find-lister';
import type { Lister } from './lister';
import { Shell } from './shell';

/** So many folders go into one command, which makes up for the time that a command takes. */
const READS_AT_ONCE = 512;

function arranged(entries: readonly Fields[], { prefilter }: ReadOptions): Fields[] {
  const named = entries.map((entry) => ({ entry, name: decodeName(entry.name) }));
  if (named.some(({ name }) => /^\.{0,2}$/.test(name)))
    throw new DirscopeError('EUNKNOWN', 'a name is empty, "." or ".."');

  return inTreeOrder(named, ({ entry, name }) => orderKey(name, entry.type === Type.Directory)).map(
    ({ entry, name }) =>
      prefilter.some((text) => name.includes(text))
        ? { ...entry, flags: (entry.flags ?? 0) | Flag.Excluded }
        : entry,
  );
}

export class ShellConnection implements Connection {
  private constructor(
    private readonly shell: Shell,
    private readonly lister: Lister,
    readonly limits: string,
  ) {}

  /** `hindrance` says why the agent cannot run. */
  static async create(peer: Peer, hindrance: string): Promise<ShellConnection> {
    const shell = new Shell(peer);
    const find = await FindLister.create(shell);
    const lister = find ?? new DuLister(shell);
    const limits = `Dirscope’s agent cannot run on this server: ${hindrance}. Its own ${find ? 'find' : 'du'} is used instead. ${lister.lacks}`;
    return new ShellConnection(shell, lister, limits);
  }

  get peer(): Peer {
    return this.shell.peer;
  }

  get isCoarse(): boolean {
    return this.lister.isCoarse;
  }

  placeOf(path: string): Promise<Place> {
    return this.shell.placeOf(path);
  }

  createReader(rootPath: string, options: ReadOptions, wake: () => void): BackendReader {
    let place: Promise<Place> | undefined;

    const read = async ({ path }: ReadRequest): Promise<ReadContents> => {
      place ??= this.placeOf(rootPath);
      const root = await place;
      if (root.error) throw readError(root.error, rootPath);

      const absolute = absolutePath(root.path, path);
      if (options.self) {
        const entry = await this.lister.describe(absolute, path === '');
        if (!entry) throw new DirscopeError('ENOENT', 'not found');
        return { entries: [entry] };
      }

      const listing = await this.lister.list(absolute, root.path);
      if (!listing || listing.code)
        throw new DirscopeError(listing?.code ?? 'ENOENT', 'not listed');
      return { entries: arranged(listing.entries, options), self: listing.self };
    };
    return new NodeReader(
      { read, close() {}, concurrency: READS_AT_ONCE, isPatient: true },
      options,
      wake,
    );
  }
}
