import type { HeldRoot } from '../native/held-root';
import { MountMap } from '../native/mounts';
import { readOnce } from '../native/read-once';
import { Reader, type ReadResult } from '../native/reader';
import { type Batch, Flag, inodeAt, isFolderAt, isHiddenAt, nameAt, Type } from '../shared/batch';
import { causeOf, codeOf, errorNumber, messageOf, readError } from '../shared/errors';
import { absolutePath, childPath } from '../shared/paths';
import { resolveInside } from './confine';
import type { Entry, ReadError } from './entry';
import type { WalkRules } from './walk-rules';

/** Where a walk begins. */
export interface Start {
  root: HeldRoot;
  /** The first folder, from the root. */
  real: string;
  /** Its absolute path, which entries' paths start with. */
  shown: string;
  /** Links are followed only as far as they stay inside the root. */
  isConfined: boolean;
  release(): void;
}

/** An entry, or what it leads to if it is a link that was followed. */
interface Found {
  batch: Batch;
  at: number;
  /** The path to read it by, from the root. */
  real: string;
}

export interface Folder extends Found {
  /** From the start of the walk, which is what patterns see. */
  path: string;
  depth: number;
  isIncluded: boolean;
  parent?: Folder;
}

/** An entry to give, a folder to enter, or both. */
export interface Step {
  entry?: Entry;
  folder?: Folder;
}

/** Reads folders for one run of a walk, and applies its rules to what they hold. */
export class WalkReader {
  readonly top: Folder;
  stalledCount = 0;
  onStalled: () => void = () => {};

  private readonly reader: Reader;
  private readonly lifetime = new AbortController();
  private readonly waiting = new Map<number, (result: ReadResult | Promise<never>) => void>();
  /** Without stats, these are all that tells a mount. */
  private readonly mountPoints: ReadonlySet<string>;
  private lastRequestId = 0;

  constructor(
    private readonly start: Start,
    private readonly rules: WalkRules,
    private readonly report: (error: ReadError) => void,
    private readonly signal: AbortSignal | undefined,
  ) {
    const { root, real, isConfined } = start;
    const isIncluded = !rules.includeFolders;
    this.top = {
      batch: root.self.batch,
      at: root.self.start,
      real,
      path: '',
      depth: 0,
      isIncluded,
    };
    this.mountPoints = new Set(rules.reading.stats ? [] : new MountMap(root.path).points());

    const followLinks = rules.symlinks === 'follow' && !isConfined;
    this.reader = new Reader(
      root.handle,
      { ...rules.reading, followLinks },
      {
        onResults: (results) => {
          for (const result of results) this.waiting.get(result.requestId)?.(result);
        },
        onStalled: ({ size }) => {
          this.stalledCount = size;
          this.onStalled();
        },
      },
    );
    signal?.addEventListener('abort', this.close);
    if (signal?.aborted) this.close();
  }

  readonly close = (): void => {
    if (this.lifetime.signal.aborted) return;

    this.signal?.removeEventListener('abort', this.close);
    this.lifetime.abort(this.signal?.reason);
    this.reader.close();
    this.start.release();
    for (const settle of this.waiting.values()) settle(Promise.reject(this.lifetime.signal.reason));
  };

  async read(folder: Folder): Promise<Step[]> {
    const { error, batch, start, end } = await this.list(folder);
    if (error && folder === this.top) throw readError(error, this.start.shown);
    if (error) this.report({ path: this.shown(folder.path), ...causeOf(error) });

    const { rules } = this;
    const steps: Step[] = [];
    let isLeaf = true;

    for (let at = start; at < end && rules.depth > 0; at++) {
      const isLink = batch.types[at] === Type.Symlink;
      if ((isLink && rules.symlinks === 'skip') || (!rules.hidden && isHiddenAt(batch, at)))
        continue;

      const name = nameAt(batch, at);
      let found: Found = { batch, at, real: childPath(folder.real, name) };
      if (isLink && rules.symlinks === 'follow') found = await this.follow(found, folder, name);

      const step = this.stepFor(found, folder, name);
      if (step) steps.push(step);
      if (step && isFolderAt(found.batch, found.at)) isLeaf = false;
    }

    if (!rules.onePerLeaf) return steps;
    if (!isLeaf) return steps.map(({ folder: subfolder }) => ({ folder: subfolder }));
    return steps.filter(({ entry }) => entry?.type === 'file').slice(0, 1);
  }

  private list({ real, batch, at }: Folder): Promise<ReadResult> {
    const requestId = ++this.lastRequestId;
    return new Promise<ReadResult>((resolve) => {
      this.lifetime.signal.throwIfAborted();
      this.waiting.set(requestId, resolve);
      this.reader.read([{ requestId, path: real, device: batch.devices[at] }]);
    }).finally(() => this.waiting.delete(requestId));
  }

  /** Nothing for an entry that is excluded. */
  private stepFor(found: Found, parent: Folder, name: string): Step | undefined {
    const { rules } = this;
    const { batch, at } = found;
    const path = childPath(parent.path, name);
    const isFolder = isFolderAt(batch, at);
    if ((isFolder ? rules.excludeFolders : rules.excludeFiles)?.(name, path)) return undefined;

    const isIncluded = isFolder
      ? parent.isIncluded || (rules.includeFolders?.(name, path) ?? false)
      : parent.isIncluded && (rules.includeFiles?.(name, path) ?? true);

    const step: Step = {};
    if (isIncluded && (rules.scope?.matches(path) ?? true)) {
      step.entry = rules.makeEntry(batch, at, name, this.shown(path));
      if (step.entry.error) this.report(step.entry.error);
    }

    const depth = parent.depth + 1;
    const isDue = isFolder && depth < rules.depth && (rules.scope?.mayHold(path) ?? true);
    if (isDue && this.mayEnter(found)) step.folder = { ...found, path, depth, isIncluded, parent };
    return step;
  }

  private mayEnter({ batch, at, real }: Found): boolean {
    if (batch.errors[at] || batch.flags[at] & Flag.Cloud) return false;

    const isMount = (batch.flags[at] & Flag.Mount) !== 0 || this.mountPoints.has(real);
    return !(isMount && this.rules.oneFileSystem);
  }

  /** A link stays a link if it is broken, loops, or leads out of a confined walk. */
  private async follow(link: Found, parent: Folder, name: string): Promise<Found> {
    const { root, isConfined } = this.start;
    const options = { ...this.rules.reading, signal: this.lifetime.signal };
    const path = this.shown(childPath(parent.path, name));

    try {
      const real = isConfined ? await resolveInside(root, link.real, options) : link.real;
      const asked = { ...options, self: true, followLinks: !isConfined };
      const { error, batch, start: at } = await readOnce(root.handle, real, asked);
      if (error) throw readError(error, path);

      const target = { batch, at, real };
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

  private shown(path: string): string {
    return absolutePath(this.start.shown, path);
  }
}

function isAncestor({ batch, at, real }: Found, folder: Folder | undefined): boolean {
  const inode = inodeAt(batch, at);
  for (let above = folder; above; above = above.parent) {
    const isSameDevice = above.batch.devices[above.at] === batch.devices[at];
    if (above.real === real || (isSameDevice && inodeAt(above.batch, above.at) === inode))
      return true;
  }
  return false;
}
