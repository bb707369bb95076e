/** Where the entries of a trash came from, for the rows and the details of one open folder. */
import type { Batch } from '../../../shared/columns';
import { absolutePath } from '../../../shared/paths';
import type { LiveIndex } from '../../index/live-index';
import { localScanOf } from '../../index/source';
import type { EntryRef } from '../../index/tree/ids';
import { background } from '../../jobs/background';
import { jobsWithFates, mayBeAway, type TakenItem } from '../journal/fates';
import { matches } from '../journal/fingerprint';
import type { Journal } from '../journal/journal';
import { originOf } from './records';

const MAY_HAVE_RECORD = /\/files\/[^/]+$|[/\\]\$R[^/\\]*$/;
const IN_MACOS_TRASH = /\/\.Trash(?:es\/\d+)?\/[^/]+$/;

/** It goes by the path alone, so that other rows cost no look at the disk. */
function mayBeTrashed(absolute: string): boolean {
  return MAY_HAVE_RECORD.test(absolute) || IN_MACOS_TRASH.test(absolute);
}

/** macOS gives a path with its accents as characters of their own, and lists a name as it was written. */
const keyOf = (place: string): string => place.normalize('NFC');

async function trashedByPlace(journal: Journal): Promise<Map<string, TakenItem>> {
  const items = new Map<string, TakenItem>();
  for await (const job of jobsWithFates(journal)) {
    // The newest job comes first, and a place may have been used before.
    for (const item of job?.taken ?? []) {
      if (item.to && mayBeAway(item) && !items.has(keyOf(item.to))) items.set(keyOf(item.to), item);
    }
    await background.turn();
  }
  return items;
}

export class TrashOrigins {
  private readonly known = new Map<string, string>();
  /** What has been asked for. A trash that changes gets a new listing, so its rows are read again. */
  private readonly asked = new WeakMap<Batch, Set<string>>();
  private readonly journalled = new WeakMap<Batch, Promise<Map<string, TakenItem>>>();
  private readonly waiting = new Map<string, EntryRef>();

  /** A confined session reads no record outside its folder. */
  constructor(
    private readonly index: LiveIndex,
    private readonly journal: Journal,
    private readonly isConfined: boolean,
  ) {}

  /** What is known now. The rest is read in the background, and the window is then told to ask again. */
  forRow(ref: EntryRef, path: string): string | undefined {
    const absolute = absolutePath(this.index.tree.rootPath, path);
    if (!mayBeTrashed(absolute)) return undefined;

    const asked = this.asked.get(ref.batch) ?? new Set();
    if (!asked.has(path)) {
      this.asked.set(ref.batch, asked.add(path));
      if (this.waiting.size === 0) void this.readWaiting();
      this.waiting.set(path, ref);
    }
    return this.known.get(path);
  }

  /** The absolute path that an entry had, if it lies directly in a trash on this machine. */
  async read(ref: EntryRef, path: string): Promise<string | undefined> {
    const { tree, source, signal } = this.index;
    const scan = localScanOf(source);
    const absolute = absolutePath(tree.rootPath, path);
    if (!scan || signal.aborted || !mayBeTrashed(absolute)) return undefined;

    if (!IN_MACOS_TRASH.test(absolute)) {
      return originOf(absolute, this.isConfined ? scan.root : undefined);
    }

    // macOS keeps no record that others can read, so only what Dirscope has trashed is known.
    const items = this.journalled.get(ref.batch) ?? trashedByPlace(this.journal);
    this.journalled.set(ref.batch, items);
    const item = (await items).get(keyOf(absolute));
    return item && matches(item.fingerprint, ref) ? item.path : undefined;
  }

  private async readWaiting(): Promise<void> {
    await background.turn();
    const rows = [...this.waiting];
    this.waiting.clear();

    let hasNews = false;
    for (const [path, ref] of rows) {
      await background.turnIfHeld();
      const origin = await this.read(ref, path);
      hasNews ||= origin !== this.known.get(path);
      if (origin) this.known.set(path, origin);
      else this.known.delete(path);
    }
    if (hasNews && !this.index.signal.aborted) this.index.outdateAnswers();
  }
}
