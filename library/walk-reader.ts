import type { OpenRoot } from '../native/backends/open-root';
import { hasSameInode } from '../native/engine/identity';
import { MountMap } from '../native/engine/mounts';
import { Priority } from '../native/engine/priority-queue';
import { readOnce } from '../native/engine/read-once';
import type { ReadResult } from '../native/engine/reader';
import { EntryClassifier, type ListedFolder, mayEnter } from '../native/engine/rules';
import { Scheduler } from '../native/engine/scheduler';
import { type EntryAt, Flag, isFolderAt, isHiddenAt, nameAt, Type } from '../shared/batch';
import { causeOf, codeOf, errorNumber, messageOf, readError } from '../shared/errors';
import { absolutePath, childPath } from '../shared/paths';
import { resolveInside } from './confine';
import type { Entry, ReadError } from './entry';
import type { WalkRules } from './walk-rules';

/** Where a walk begins. */
export interface WalkStart {
  root: OpenRoot;
  /** The first folder's path from the root, with links resolved. */
  realPath: string;
  /** The first folder's absolute path, which the paths of yielded entries start with. */
  displayPath: string;
  /** Links are followed only as far as they stay inside the root. */
  isConfined: boolean;
  release(): void;
}

/** An entry, or what it leads to if it is a link that was followed. */
interface ResolvedEntry extends EntryAt {
  /** The path to read it by, from the root. */
  realPath: string;
  isLinkTarget?: boolean;
}

export interface WalkFolder extends ResolvedEntry {
  /** The path from the walk's first folder. Patterns are matched against it. */
  path: string;
  depth: number;
  isIncluded: boolean;
  parent?: WalkFolder;
}

/** An entry to yield, a folder to enter, or both. */
export interface WalkItem {
  entry?: Entry;
  folder?: WalkFolder;
}

/** Reads folders for one run of a walk, and applies its rules to what they hold. */
export class WalkReader {
  readonly top: WalkFolder;

  private readonly scheduler: Scheduler<WalkFolder>;
  private readonly classifier: EntryClassifier;
  private readonly lifetime = new AbortController();
  private readonly waiting = new Map<WalkFolder, (result: ReadResult | Promise<never>) => void>();
  /** How many more folders may be read, those in flight included. */
  private allowedReads = 0;

  constructor(
    private readonly start: WalkStart,
    private readonly rules: WalkRules,
    private readonly report: (error: ReadError) => void,
    private readonly signal: AbortSignal | undefined,
  ) {
    const { root, realPath, isConfined } = start;
    const isIncluded = !rules.includeFolders;
    this.top = {
      batch: root.self.batch,
      at: root.self.start,
      realPath,
      path: '',
      depth: 0,
      isIncluded,
    };
    this.classifier = new EntryClassifier(rules.entries, new MountMap(root.path));

    const followLinks = rules.symlinks === 'follow' && !isConfined;
    this.scheduler = new Scheduler<WalkFolder>(
      root.handle,
      { ...rules.readerOptions, followLinks },
      {
        requestFor: ({ realPath: path, batch, at }) => ({ path, device: batch.devices[at] }),
        onResults: (results, folders) => {
          this.allowedReads -= results.length;
          for (const [index, folder] of folders.entries()) {
            this.waiting.get(folder as WalkFolder)?.(results[index]);
            this.waiting.delete(folder as WalkFolder);
          }
        },
        maxInFlight: () => this.allowedReads,
      },
    );
    signal?.addEventListener('abort', this.close);
    if (signal?.aborted) this.close();
  }

  readonly close = (): void => {
    if (this.lifetime.signal.aborted) return;

    this.signal?.removeEventListener('abort', this.close);
    this.lifetime.abort(this.signal?.reason);
    this.scheduler.close();
    this.start.release();
    for (const resolve of this.waiting.values())
      resolve(Promise.reject(this.lifetime.signal.reason));
    this.waiting.clear();
  };

  /** Allows `count` more folders to be read. The others wait in the scheduler's queue. */
  allowReads(count: number): void {
    this.allowedReads += count;
    this.scheduler.dispatch();
  }

  async read(folder: WalkFolder): Promise<WalkItem[]> {
    const listing = await this.list(folder);
    const { error, batch, start, end } = listing;
    if (error && folder === this.top) throw readError(error, this.start.displayPath);
    if (error) this.report({ path: this.displayPath(folder.path), ...causeOf(error) });

    const { rules } = this;
    const listed = asListed(folder);
    this.classifier.classify(listing, listed);
    const items: WalkItem[] = [];
    let isLeaf = true;

    for (let at = start; at < end && rules.depth > 0; at++) {
      const isFollowed = batch.types[at] === Type.Symlink && rules.symlinks === 'follow';
      if (isFollowed && rules.entries.excludeHidden && isHiddenAt(batch, at)) continue;

      // A link that is followed is classified as what it leads to.
      const name = nameAt(batch, at);
      let resolved: ResolvedEntry = { batch, at, realPath: childPath(folder.realPath, name) };
      if (isFollowed) resolved = await this.follow(resolved, folder, name);
      if (resolved.isLinkTarget)
        this.classifier.classifyOne(resolved.batch, resolved.at, listed, name);
      if (resolved.batch.flags[resolved.at] & Flag.Excluded) continue;

      items.push(this.itemFor(resolved, folder, name));
      if (isFolderAt(resolved.batch, resolved.at)) isLeaf = false;
    }

    if (!rules.onePerLeaf) return items;
    if (!isLeaf) return items.map(({ folder: subfolder }) => ({ folder: subfolder }));
    return items.filter(({ entry }) => entry?.type === 'file').slice(0, 1);
  }

  private list(folder: WalkFolder): Promise<ReadResult> {
    return new Promise<ReadResult>((resolve) => {
      this.lifetime.signal.throwIfAborted();
      this.waiting.set(folder, resolve);
      this.scheduler.request(folder, Priority.Normal);
    });
  }

  private itemFor(resolved: ResolvedEntry, parent: WalkFolder, name: string): WalkItem {
    const { rules } = this;
    const { batch, at } = resolved;
    const path = childPath(parent.path, name);
    const isFolder = isFolderAt(batch, at);

    const isIncluded = isFolder
      ? parent.isIncluded || (rules.includeFolders?.(name, path) ?? false)
      : parent.isIncluded && (rules.includeFiles?.(name, path) ?? true);

    const item: WalkItem = {};
    if (isIncluded && (rules.scope?.matches(path) ?? true)) {
      item.entry = rules.makeEntry(batch, at, name, this.displayPath(path));
      if (item.entry.error) this.report(item.entry.error);
    }

    const depth = parent.depth + 1;
    const isWanted =
      isFolder && depth < rules.depth && (rules.scope?.mayContainMatch(path) ?? true);
    if (isWanted && batch.flags[at] & Flag.Repeat) {
      const message = 'the folder lies inside itself';
      this.report({ path: this.displayPath(path), code: 'ELOOP', message });
    }

    // A folder whose stat failed is not entered: reading it would report a second error.
    if (isWanted && mayEnter(batch, at) && !batch.errors[at]) {
      const { realPath, isLinkTarget } = resolved;
      item.folder = { batch, at, realPath, isLinkTarget, path, depth, isIncluded, parent };
    }
    return item;
  }

  /**
   * Resolves a link to its target. It returns the link itself if that is broken, loops, or leads
   * out of a confined walk.
   */
  private async follow(
    link: ResolvedEntry,
    parent: WalkFolder,
    name: string,
  ): Promise<ResolvedEntry> {
    const { root, isConfined } = this.start;
    const options = { ...this.rules.readerOptions, signal: this.lifetime.signal };
    const path = this.displayPath(childPath(parent.path, name));

    try {
      const realPath = isConfined
        ? await resolveInside(root, link.realPath, options)
        : link.realPath;
      const readOptions = { ...options, self: true, followLinks: !isConfined };
      const { error, batch, start: at } = await readOnce(root.handle, realPath, readOptions);
      if (error) throw readError(error, path);

      const target = { batch, at, realPath, isLinkTarget: true };
      if (isAncestor(target, parent)) throw readError(errorNumber('ELOOP'), path);
      if (batch.devices[at] !== parent.batch.devices[parent.at]) batch.flags[at] |= Flag.Mount;
      return target;
    } catch (error) {
      options.signal.throwIfAborted();
      const code = codeOf(error) ?? 'EUNKNOWN';
      if (code !== 'ENOENT') this.report({ path, code, message: messageOf(error) });
      return link;
    }
  }

  private displayPath(path: string): string {
    return absolutePath(this.start.displayPath, path);
  }
}

function asListed(folder: WalkFolder): ListedFolder {
  return {
    flags: folder.batch.flags[folder.at],
    path: () => folder.path,
    realPath: () => folder.realPath,
    // Stop at a followed link: reaching a folder again through one is no file system loop.
    ancestry() {
      const entries: EntryAt[] = [];
      for (let step: WalkFolder | undefined = folder; step; step = step.parent) {
        entries.push(step);
        if (step.isLinkTarget) break;
      }
      return entries;
    },
  };
}

function isAncestor(target: ResolvedEntry, folder: WalkFolder | undefined): boolean {
  for (let above = folder; above; above = above.parent) {
    if (above.realPath === target.realPath || hasSameInode(above, target)) return true;
  }
  return false;
}
