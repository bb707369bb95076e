import type { LiveIndex } from '../../index/live-index';
import { localScanOf } from '../../index/source';
import type { FolderId } from '../../index/tree/ids';
import { isFinished } from '../../index/tree/totals';
import { RebuildableCheck } from './check';
import { matchRule } from './match';

/** What git tracks can change with no sign in the folder, so a verdict is made again after this. */
const MAX_AGE_MS = 10_000;

/** Marks the rebuildable folders among the rows. The verdict needs the disk, so it comes later. */
export class RebuildableMarks {
  private readonly verdicts = new Map<string, { isMarked: boolean; checkedAt: number }>();
  private current: { check: RebuildableCheck; startedAt: number; idGeneration: number } | undefined;

  constructor(private readonly index: LiveIndex) {}

  /** What the folder is, if it is known to be rebuildable. One with a caution gets no mark. */
  labelOf(folder: FolderId, path: string): string | undefined {
    const { tree, source, activity } = this.index;
    const match =
      localScanOf(source) && isFinished(tree, folder) ? matchRule(tree, folder) : undefined;
    if (!match) return undefined;

    const { check, startedAt: checkedAt } = this.currentCheck();
    const verdict = this.verdicts.get(path) ?? { isMarked: false, checkedAt: undefined };
    if (verdict.checkedAt !== checkedAt) {
      this.verdicts.set(path, { ...verdict, checkedAt });
      activity.track(check.judge(folder, match)).then(
        (judged) => {
          const isMarked = !('objection' in judged) && !judged.caution;
          this.verdicts.set(path, { isMarked, checkedAt });
          if (isMarked !== verdict.isMarked) this.index.outdateAnswers();
        },
        // The source has been closed.
        () => {},
      );
    }
    return verdict.isMarked ? match.label : undefined;
  }

  private currentCheck(): { check: RebuildableCheck; startedAt: number } {
    const { tree, signal } = this.index;
    const { idGeneration } = tree;
    const now = performance.now();
    if (this.current?.idGeneration !== idGeneration || now - this.current.startedAt > MAX_AGE_MS) {
      this.current = { check: new RebuildableCheck(tree, signal), startedAt: now, idGeneration };
    }
    return this.current;
  }
}
