/** "Not accounted for" in the tree and the treemap. It is measured in the background, so no request waits for it. */
import { Flag } from '../../../shared/batch';
import type { RowWindow } from '../../../shared/contract';
import type { View } from '../../../shared/requests';
import type { Unaccounted } from '../../../shared/space';
import type { LiveIndex } from '../../index/live-index';
import { NO_FOLDER, ROOT } from '../../index/tree/ids';
import { isFinished, totalOf } from '../../index/tree/totals';
import { background } from '../../jobs/background';
import { reportsNoBlocks } from '../../query/no-blocks';
import { isNegligible } from './remainder';
import { type Unseen, unseenIn } from './unseen';

const PACE = { share: 0.02, minWaitMs: 500, maxWaitMs: 10_000 };

interface Reading extends Unseen {
  /** The folder's path, and its total at that time. */
  shown: string;
  total: number;
}

/** Keeps the figure of the folder that a window shows. */
export class UnaccountedMeter {
  private static readonly meters = new WeakMap<LiveIndex, UnaccountedMeter>();

  private readonly updates = background.throttle(() => this.update(), PACE);
  private shown = '';
  private latest: Reading | undefined;
  private isRising = false;

  private constructor(private readonly index: LiveIndex) {
    index.signal.addEventListener('abort', () => this.updates.close());
  }

  /** An index has one, which ends with it. */
  static of(index: LiveIndex): UnaccountedMeter {
    const meter = UnaccountedMeter.meters.get(index) ?? new UnaccountedMeter(index);
    UnaccountedMeter.meters.set(index, meter);
    return meter;
  }

  /** Has a folder's figure measured again soon. If it then differs, the window is told to ask again. */
  follow(shown: string): this {
    const { tree, source } = this.index;
    const folder = tree.folderAt(shown);
    this.shown = shown;
    if (!source.scan || folder === NO_FOLDER) return this;

    const isKnownToBeNone = this.latest?.shown === shown && this.latest.used === undefined;
    const isMount = (tree.flagsOf(folder) & Flag.Mount) !== 0;
    const mayBeVolume = isMount || ((folder === ROOT || source.roots) && !isKnownToBeNone);
    if (mayBeVolume && isFinished(tree, folder)) this.updates.request();
    return this;
  }

  /** Nothing until a scan of the folder has finished once. */
  figureFor(shown: string): Unaccounted | undefined {
    const { latest } = this;
    if (latest?.shown !== shown || !latest.unaccounted) return undefined;

    const { tree, source } = this.index;
    const folder = tree.folderAt(shown);
    if (folder === NO_FOLDER) return undefined;

    const isOld =
      !isFinished(tree, folder) ||
      !isNegligible(totalOf(tree, folder, 'allocated') - latest.total, latest.used ?? 0) ||
      source.scan?.root.link?.problem !== undefined;
    return { ...latest.unaccounted, isOld: isOld || undefined };
  }

  /** Puts the figure on the root's row. The root and its own entries get their shares of the whole. */
  addTo(window: RowWindow, { root, measure, search }: View): RowWindow {
    const unaccounted = search ? undefined : this.figureFor(root);
    const top = window.ancestors[0] ?? window.rows[0];
    if (!unaccounted || !top) return window;

    top.unaccounted = unaccounted;
    if (measure !== 'allocated') return window;

    const seenShare = top.allocated / (top.allocated + unaccounted.bytes);
    for (const row of [...window.ancestors, ...window.rows]) {
      if (row.level <= 1) row.share *= seenShare;
    }
    return window;
  }

  private async update(): Promise<void> {
    const { index, shown } = this;
    // A volume that does not answer keeps its last figure.
    const reading = await this.read(shown).catch(() => undefined);
    if (!reading || index.signal.aborted) return;

    const earlier = this.latest?.shown === shown ? this.latest : undefined;
    const [was, now] = [earlier?.unaccounted, reading.unaccounted];
    const growth = (now?.bytes ?? 0) - (was?.bytes ?? 0);
    const isSame = isNegligible(growth, reading.used ?? 0);

    // A new file takes its space a moment before the tree has it, so a rise must be seen twice.
    this.isRising = earlier !== undefined && growth > 0 && !isSame && !this.isRising;
    if (this.isRising) return this.updates.request();

    const before = JSON.stringify(this.figureFor(shown));
    if (was && now && isSame) now.bytes = was.bytes;
    this.latest = reading;
    if (JSON.stringify(this.figureFor(shown)) !== before) index.outdateAnswers();
  }

  /** Nothing unless the folder's total is final. */
  private async read(shown: string): Promise<Reading | undefined> {
    const { index } = this;
    const { tree, source } = index;
    const isFinal = (): boolean => isFinished(tree, index.folderFor(shown));
    if (!source.scan || !isFinal()) return undefined;

    const total = totalOf(tree, index.folderFor(shown), 'allocated');
    const unseen = await unseenIn(index, source.scan, shown);
    // Where files tell no size on disk, the scan has seen them all the same.
    if (unseen.unaccounted && reportsNoBlocks(tree)) unseen.unaccounted = undefined;
    return isFinal() ? { ...unseen, shown, total } : undefined;
  }
}
