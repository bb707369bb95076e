/** What must hold before a copy is removed: its keeper stays, is another file, and is equal to it. */

import { engine } from '../../../native/backends/chosen';
import type { RootHandle } from '../../../native/engine/backend';
import type { Keeper } from '../../../native/engine/freeing';
import { forFs, fs } from '../../../native/engine/fs';
import type { ReadResult } from '../../../native/engine/reader';
import { type EntryAt, Flag, hasInodeAt, inodeAt, modifiedAt, Type } from '../../../shared/batch';
import {
  actionErrorNumber,
  type Cause,
  causeOf,
  errorNumber,
  isMissing,
  NO_ERROR,
} from '../../../shared/errors';
import type { Obstacle } from '../../../shared/freeing';
import { encodeName, printable } from '../../../shared/names';
import { absolutePath, ancestorsOf, parentPath, pathBelow } from '../../../shared/paths';
import { RangeReader } from '../../advice/duplicates/range-reader';
import { describeAll } from '../../index/scan/read-trees';
import { absoluteOf, entriesBottomUp, type PlacedEntry } from '../survey/chunks';
import type { SurveyedItem } from '../survey/survey';
import { type CopiedEntry, type Copies, withKeepers } from './copies';

const DIFFERS = actionErrorNumber('EDIFFERS');
const SAME_FILE = actionErrorNumber('ESAMEFILE');
const KEEPER_GONE = actionErrorNumber('EKEEPERGONE');
const KEEPER_DIFFERS = actionErrorNumber('EKEEPERDIFFERS');
const UNSTABLE = actionErrorNumber('EUNSTABLE');

const stateOf = ({ batch, at }: EntryAt): string => `${batch.sizes[at]} ${modifiedAt(batch, at)}`;

/** The same for an entry by any path, also through a FUSE mount with its own device number. */
function identityOf(entry: EntryAt): string {
  return `${inodeAt(entry.batch, entry.at)} ${stateOf(entry)}`;
}

const entryIn = ({ batch, start }: ReadResult): EntryAt => ({ batch, at: start });

/** Checks the copies among the items of one removal. */
export class KeeperCheck {
  /** For the items that must stay. */
  readonly obstacles = new Map<SurveyedItem, Obstacle>();

  /** The items that are still to be removed, by their paths. */
  private readonly removed: Map<string | undefined, SurveyedItem>;
  /** The copies in each item. Each has a keeper that the removal leaves alone. */
  private readonly entries = new Map<SurveyedItem, CopiedEntry[]>();
  /** By the path of each copy that `compare` has passed: what the two files were then. */
  private readonly compared = new Map<string, { keeper: EntryAt; version: string }>();

  /** Refuses what would take the last copy. That needs no reading. */
  constructor(
    private readonly root: RootHandle,
    private readonly copies: Copies,
    items: readonly SurveyedItem[],
    private readonly signal: AbortSignal,
  ) {
    this.removed = new Map(items.map((item) => [pathBelow(copies.rootPath, item.absolute), item]));
    const entries = [...copies.entriesIn(items)];

    // The user has chosen what is kept, so that stays, and its copies can go.
    for (const entry of entries) {
      const keeper = this.lastKeeperOf(entry.keeper);
      const item = this.itemHolding(keeper);
      if (!item) continue;

      this.refuse(item, `No copy would be left of ${this.shown(keeper)}, so it stays.`);
      this.removed.delete(pathBelow(copies.rootPath, item.absolute));
    }

    for (const entry of entries.filter(({ item }) => !this.obstacles.has(item))) {
      const copy = { ...entry, keeper: this.lastKeeperOf(entry.keeper) };
      if (this.itemHolding(copy.keeper)) this.refuseAsLast(entry);
      else if (!this.entries.get(copy.item)?.push(copy)) this.entries.set(copy.item, [copy]);
    }
    for (const item of [...this.entries.keys()].filter(({ problems }) => problems.length > 0)) {
      this.refuse(item, 'Part of it cannot be read, so it is not known to be a copy.');
    }
  }

  /** How many bytes `compare` reads of the copies. */
  get bytes(): number {
    return [...this.entries.values()]
      .flat()
      .reduce((sum, { batch, at }) => sum + batch.sizes[at], 0);
  }

  /** For an item that is itself a copy: the absolute path of what stays in its place. */
  keeperOf({ absolute }: SurveyedItem): string | undefined {
    const { rootPath } = this.copies;
    const keeper = this.copies.keeperOfAbsolute(absolute);
    return keeper && absolutePath(rootPath, this.lastKeeperOf(keeper));
  }

  /** The quick check for a review: refuses each copy whose keeper is not there. */
  async findKeepers(): Promise<void> {
    const copies = [...this.entries].flatMap(([item, [first]]) => {
      const path = pathBelow(this.copies.rootPath, item.absolute) ?? '';
      const keeper = this.copies.keeperOf(path);
      return keeper === undefined ? [] : { ...first, path, keeper: this.lastKeeperOf(keeper) };
    });
    const found = await describeAll(
      this.root,
      copies.map(({ keeper }) => keeper),
      { signal: this.signal },
    );
    for (const [index, { error }] of found.entries())
      if (error) this.refuseAsUnequal(copies[index], error);
  }

  /** Refuses each item with a copy that is not equal to its keeper, byte for byte. */
  async compare(onBytes: (bytes: number) => void): Promise<void> {
    const { signal, copies } = this;
    const entries = [...this.entries.values()]
      .flat()
      .filter(({ item }) => !this.obstacles.has(item));
    const keeperPaths = entries.map(({ keeper }) => keeper);
    const before = await describeAll(this.root, keeperPaths, { signal });

    const isLink = ({ batch, at }: CopiedEntry): boolean => batch.types[at] === Type.Symlink;
    const files = entries.filter((entry) => !isLink(entry));
    const reader = await RangeReader.open(copies.rootPath, { signal, background: true });
    const results = await withKeepers(reader, engine().backend.contents.compare, files, onBytes);
    const errors = new Map(files.map((file, index) => [file, results[index].error]));
    const versions = new Map(files.map((file, index) => [file, results[index].version]));
    for (const link of entries.filter(isLink)) errors.set(link, await this.compareLinks(link));
    for (const name of await this.harmlessHardLinks(
      files.filter((file) => errors.get(file) === SAME_FILE),
    )) {
      errors.delete(name);
    }

    // Comparing can take minutes, in which a keeper may have gone or changed.
    const after = await describeAll(this.root, keeperPaths, { signal });
    const doomed = this.removedIdentities();
    for (const [index, entry] of entries.entries()) {
      const failure = before[index].error || after[index].error || errors.get(entry);
      const [earlier, now] = [entryIn(before[index]), entryIn(after[index])];

      if (failure) this.refuseAsUnequal(entry, failure);
      else if (identityOf(earlier) !== identityOf(now)) this.refuseAsUnequal(entry, UNSTABLE);
      else if (now.batch.flags[now.at] & Flag.Mount || doomed.has(identityOf(now)))
        this.refuseAsLast(entry);
      else this.compared.set(entry.path, { keeper: now, version: versions.get(entry) ?? '' });
    }
  }

  isCopy(entry: PlacedEntry): boolean {
    return this.copies.keeperOfAbsolute(absoluteOf(entry)) !== undefined;
  }

  /** For deleting, after `compare`: what has to outlive an entry that is a copy or lies in one. */
  backendKeeperOf(entry: PlacedEntry): Keeper | undefined {
    const { rootPath } = this.copies;
    const path = pathBelow(rootPath, absoluteOf(entry)) ?? '';
    const keeper = this.copies.keeperOf(path);
    if (keeper === undefined) return undefined;

    const absolute = absolutePath(rootPath, this.lastKeeperOf(keeper));
    return {
      path: encodeName(pathBelow(entry.item.rootPath, absolute) ?? ''),
      version: Buffer.from(this.compared.get(path)?.version ?? '', 'latin1'),
    };
  }

  holdsCopies(item: SurveyedItem): boolean {
    return this.entries.has(item);
  }

  /** For the trash, after `compare`: the items with a keeper that has since gone or changed, and why. */
  async withLostKeepers(items: readonly SurveyedItem[]): Promise<Map<SurveyedItem, Cause>> {
    const entries = items.flatMap((item) => this.entries.get(item) ?? []);
    const files = entries.filter(({ batch, at }) => batch.types[at] === Type.File);

    // Opening a file asks a FUSE program or a server, where describing it may only ask a cache.
    const reader = await RangeReader.open(this.copies.rootPath, {});
    const opened = await reader.run(
      engine().backend.contents.hash,
      files.map(({ batch, at, keeper }) => ({
        path: keeper,
        size: batch.sizes[at],
        start: 0,
        length: 0,
      })),
    );
    const errors = new Map(files.map((file, index) => [file, opened[index].error]));
    const described = await describeAll(
      this.root,
      entries.map(({ keeper }) => keeper),
      {},
    );

    const lost = new Map<SurveyedItem, Cause>();
    for (const [index, entry] of entries.entries()) {
      const error = errors.get(entry) || described[index].error;
      const before = this.compared.get(entry.path)?.keeper;
      const isUnchanged = before && stateOf(before) === stateOf(entryIn(described[index]));

      if (isMissing(error)) lost.set(entry.item, causeOf(KEEPER_GONE));
      else if (error || !isUnchanged) lost.set(entry.item, causeOf(KEEPER_DIFFERS));
    }
    return lost;
  }

  private itemHolding(path: string): SurveyedItem | undefined {
    return this.removed.get([path, ...ancestorsOf(path)].find((one) => this.removed.has(one)));
  }

  /** A keeper may itself go as a copy. Then its own keeper takes its place, and so on. */
  private lastKeeperOf(keeper: string): string {
    let path = keeper;
    // The count ends a circle of keepers.
    for (let steps = 0; steps < this.copies.size && this.itemHolding(path); steps++) {
      const next = this.copies.keeperOf(path);
      if (next === undefined) break;
      path = next;
    }
    return path;
  }

  /** The identities of the files that the removal destroys. A keeper may be one, seen by another path. */
  private removedIdentities(): Set<string> {
    const identities = new Set<string>();
    for (const entry of entriesBottomUp([...this.removed.values()])) {
      const { batch, at } = entry;
      if (hasInodeAt(batch, at) && batch.links[at] === 1) identities.add(identityOf(entry));
    }
    return identities;
  }

  private async compareLinks({ path, keeper }: CopiedEntry): Promise<number> {
    const targetOf = (link: string): Promise<Buffer> =>
      fs.promises.readlink(forFs(absolutePath(this.copies.rootPath, link)), 'buffer');
    return Promise.all([targetOf(path), targetOf(keeper)]).then(
      ([own, kept]) => (own.equals(kept) ? NO_ERROR : DIFFERS),
      () => errorNumber('ENOENT'),
    );
  }

  /**
   * Takes files that have turned out to be the same file as their keeper. Returns those that are hard
   * links inside a copied folder, whose removal leaves the keeper's name. If both lie in one folder
   * that shows at two paths, removing one would remove both.
   */
  private async harmlessHardLinks(sameFiles: readonly CopiedEntry[]): Promise<CopiedEntry[]> {
    const files = sameFiles.filter(
      ({ batch, at, path }) => batch.links[at] !== 1 && !this.copies.has(path),
    );
    const paths = files.flatMap(({ path, keeper }) => [parentPath(path), parentPath(keeper)]);
    const folders = await describeAll(this.root, paths, { signal: this.signal });

    return files.filter((_, index) => {
      const [own, kept] = [folders[index * 2], folders[index * 2 + 1]];
      if (own.error || kept.error) return false;
      return inodeAt(own.batch, own.start) !== inodeAt(kept.batch, kept.start);
    });
  }

  private shown(path: string): string {
    return printable(absolutePath(this.copies.rootPath, path));
  }

  private refuse(item: SurveyedItem, message: string): void {
    if (!this.obstacles.has(item)) this.obstacles.set(item, { message });
  }

  private refuseAsLast({ item, keeper }: CopiedEntry): void {
    this.refuse(item, `No copy would be left: ${this.shown(keeper)} is being removed too.`);
  }

  private refuseAsUnequal({ item, path, keeper }: CopiedEntry, error: number): void {
    const subject =
      absolutePath(this.copies.rootPath, path) === item.absolute ? 'It' : this.shown(path);
    const cause = isMissing(error)
      ? 'that is no longer there'
      : error === UNSTABLE
        ? 'one of them has changed'
        : causeOf(error).message;
    this.refuse(item, `${subject} cannot go as a copy of ${this.shown(keeper)}: ${cause}.`);
  }
}
