/** Follows paths name by name, as the system would: in the index where it can, else on the disk. */
import { setTimeout } from 'node:timers/promises';
import { forFs, fs } from '../../../native/engine/fs';
import { nameAt, Type, targetAt } from '../../../shared/batch';
import { decodeName } from '../../../shared/names';
import {
  ALL_DRIVES,
  absolutePath,
  childPath,
  namesIn,
  segmentsOf,
  separatorOf,
} from '../../../shared/paths';
import { State } from '../../index/tree/folder-table';
import { type FolderId, NO_FOLDER, ROOT, type Slot } from '../../index/tree/ids';
import { ABSENT } from '../../index/tree/pairing';
import type { Tree } from '../../index/tree/tree';

/** A link may lead to a mount that hangs. After one such wait, the disk is asked no more. */
const MAX_DISK_WAIT_MS = 2000;

/** An entry in the scan or outside it. There is one object for each. */
export interface Place {
  id: number;
  parent?: Place;
  depth: number;
  name: string;
  /** From the root of the source, if the index has the entry. */
  path?: string;
  folder: FolderId;
  /** For a link. */
  target?: string;
  /** The names that have been looked up in it. Null where there is no such entry. */
  children?: Map<string, Place | null>;
  /** The names of its entries, by their form in lower case. */
  foldedNames?: Map<string, string>;
}

export interface Route {
  /** Absent for a path that starts at the link's folder. */
  top?: Place;
  names: string[];
}

const fold = (name: string): string => name.normalize().toLowerCase();

export class Places {
  private lastId = 0;
  private isDiskStalled = false;
  private readonly isWindows: boolean;
  /** Holds `/`, or the drives. */
  private readonly aboveAll: Place = { id: 0, depth: 0, name: '', folder: NO_FOLDER };
  private readonly root: Place;

  constructor(private readonly tree: Tree) {
    this.isWindows = separatorOf(tree.rootPath) === '\\';

    let place = this.aboveAll;
    for (const { name } of segmentsOf(tree.rootPath)) place = this.add(place, name);
    this.root = Object.assign(place, { path: '', folder: ROOT });
    if (tree.rootPath === ALL_DRIVES) this.addDrives();
  }

  /** The place of an entry of the index. */
  at(path: string): Place | undefined {
    let place: Place | undefined = this.root;
    for (const name of namesIn(path)) place = place && (this.known(place, name) ?? undefined);
    return place;
  }

  routeOf(target: string): Route {
    const plain = this.isWindows
      ? target
          .replaceAll('/', '\\')
          .replace(/^\\[\\?]\?\\UNC\\/, '\\\\')
          .replace(/^\\[\\?]\?\\/, '')
      : target;
    const isAbsolute = this.isWindows ? separatorOf(plain) === '\\' : plain.startsWith('/');
    if (!isAbsolute) return { names: plain.split(this.isWindows ? '\\' : '/') };

    const [top, ...names] = segmentsOf(plain).map(({ name }) => name);
    return { top: this.known(this.aboveAll, top) ?? this.add(this.aboveAll, top), names };
  }

  /** Null if there is no such entry, and undefined if only the disk can tell. */
  known(parent: Place, name: string): Place | null | undefined {
    if (name === '' || name === '.') return parent;
    if (name === '..') return parent.parent === this.aboveAll ? parent : parent.parent;

    const before = parent.children?.get(this.keyOf(name));
    if (before !== undefined) return before;

    const { tree } = this;
    if (parent.folder === NO_FOLDER || !tree.has(parent.folder, State.Listed)) return undefined;

    const slot = this.slotOf(parent, name);
    if (slot === ABSENT) return tree.isPartial(parent.folder) ? undefined : null;

    const { batch, at, folder } = tree.entryAt(parent.folder, slot);
    const listedName = nameAt(batch, at);
    const place = parent.children?.get(this.keyOf(listedName)) ?? this.add(parent, listedName);
    place.path = childPath(parent.path ?? '', listedName);
    place.folder = folder;
    if (batch.types[at] === Type.Symlink) place.target = targetAt(batch, at);
    return place;
  }

  /** Null if there is no such entry. One that cannot be read counts as an entry, and as no link. */
  async fromDisk(parent: Place, name: string): Promise<Place | null> {
    const place = this.add(parent, name);
    if (this.isDiskStalled) return place;

    const names: string[] = [];
    for (let step = place; step.parent; step = step.parent) names.unshift(step.name);
    const path = forFs(absolutePath(names[0], names.slice(1).join('/')));

    const timer = new AbortController();
    try {
      const target = await Promise.race([
        fs.promises.readlink(path, 'buffer'),
        setTimeout(MAX_DISK_WAIT_MS, undefined, { signal: timer.signal }),
      ]);
      if (target) place.target = decodeName(target);
      else this.isDiskStalled = true;
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code !== 'ENOENT' && code !== 'ENOTDIR') return place;
      parent.children?.set(this.keyOf(name), null);
      return null;
    } finally {
      timer.abort(null);
    }
    return place;
  }

  /** Each drive is one place, whether an absolute path leads there or one from the root. */
  private addDrives(): void {
    this.root.children = new Map();
    for (const folder of this.tree.subfoldersOf(ROOT)) {
      const path = this.tree.pathOf(folder);
      const drive = this.add(this.aboveAll, absolutePath(ALL_DRIVES, path));
      this.root.children.set(this.keyOf(path), Object.assign(drive, { path, folder }));
    }
  }

  private keyOf(name: string): string {
    return this.isWindows ? fold(name) : name;
  }

  private add(parent: Place, name: string): Place {
    const place = { id: ++this.lastId, parent, depth: parent.depth + 1, name, folder: NO_FOLDER };
    parent.children ??= new Map();
    parent.children.set(this.keyOf(name), place);
    return place;
  }

  /** Many file systems ignore case, so a name that is not there is tried in any case. */
  private slotOf(parent: Place, name: string): Slot {
    const exact = this.tree.slotOf(parent.folder, name);
    if (exact !== ABSENT) return exact;

    if (!parent.foldedNames) {
      const { batch, start, end } = this.tree.listingOf(parent.folder);
      parent.foldedNames = new Map();
      for (let at = start; at < end; at++)
        parent.foldedNames.set(fold(nameAt(batch, at)), nameAt(batch, at));
    }

    const listedName = parent.foldedNames.get(fold(name));
    return listedName === undefined ? ABSENT : this.tree.slotOf(parent.folder, listedName);
  }
}
