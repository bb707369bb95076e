import { useEffect, useState } from 'react';
import { type Pace, Throttle } from '../../shared/pacing';
import { isScanFinished, useScanPhase } from '../state/scan-phase';
import { useSource } from '../state/source';

/** For changes on the disk, which should show within about half a second. */
const LIVE_PACE: Pace = { share: 0.07, minWaitMs: 250, maxWaitMs: 500 };

/** While changes keep coming, a costly query waits longer, so that it stays within its share. */
const BURST_PACE: Pace = { ...LIVE_PACE, maxWaitMs: 3000 };

/** Changes count as a burst once they have gone on for this long, with no gap as long. */
const BURST_MS = 2500;

/** During a scan, queries take the processor from it, so each waits longer than the last. */
const SCAN_PACES: Pace[] = [1000, 2000, 3000].map((minWaitMs) => ({ share: 0.09, minWaitMs }));

const NO_WAIT: Pace = { share: 1 };

/** Queries wait this long after a change, so that the tree's totals are drawn first. */
const ROWS_FIRST_MS = 80;

export interface QueryOptions {
  /** Before the first request. */
  delayMs?: number;
  /** In place of the usual paces. */
  pace?: Pace;
  /** In place of the usual paces during a scan. */
  scanPace?: Pace;
  /** The answer to an earlier `query` is not returned while the new one is awaited. */
  forgetsPrevious?: boolean;
}

interface QueryState<Answer> {
  answer: Answer | undefined;
  /** The answer covers a finished scan. */
  isAfterScan: boolean;
}

/**
 * Keeps the answer to a query up to date as the tree changes, with one request in flight at most.
 * `query` must be memoized, since a new function sends a new request at once.
 */
export function useQueryState<Answer>(
  query: () => Promise<Answer>,
  { delayMs, pace, scanPace, forgetsPrevious }: QueryOptions = {},
): QueryState<Answer> {
  const sourceId = useSource((state) => state.source?.id);
  const [latest, setLatest] = useState<{ answer: Answer; query: unknown; sourceId?: string }>();
  const [isAfterScan, setAfterScan] = useState(false);

  useEffect(() => {
    let isActive = true;
    let latestJson: string | undefined;
    let queriedVersion: number | undefined;
    let runsInScan = 0;
    let changes = { firstAt: 0, lastAt: Number.NEGATIVE_INFINITY };
    let scanEndTimer: ReturnType<typeof setTimeout> | undefined;

    /** An answer that equals the previous one is not drawn again. */
    function accept(answer: Answer): void {
      const json = JSON.stringify(answer);
      if (isActive && json !== latestJson) setLatest({ answer, query, sourceId });
      latestJson = json;
    }

    async function update(): Promise<void> {
      const version = useSource.getState().status?.treeVersion;
      const wasFinished = isScanFinished();
      if (version !== queriedVersion) {
        queriedVersion = version;
        // A failure means that the source or the connection has gone, which is reported elsewhere.
        await query().then(accept, () => {});
      }
      if (isActive) setAfterScan(wasFinished);

      if (pace) return throttle.setPace(pace);

      const isMeasuring = useScanPhase.getState().phase === 'measuring';
      runsInScan = isMeasuring ? Math.min(runsInScan + 1, SCAN_PACES.length) : 0;
      if (isMeasuring) throttle.setPace(scanPace ?? SCAN_PACES[runsInScan - 1]);
      else throttle.setPace(changes.lastAt - changes.firstAt > BURST_MS ? BURST_PACE : LIVE_PACE);
    }

    function noteChange(): void {
      const now = performance.now();
      const isNewBurst = runsInScan > 0 || now - changes.lastAt > BURST_MS;
      changes = { firstAt: isNewBurst ? now : changes.firstAt, lastAt: now };
      throttle.request(ROWS_FIRST_MS);
    }

    const throttle = new Throttle(update, NO_WAIT);
    throttle.request(delayMs);

    const stopFollowingTree = useSource.subscribe(({ status }, before) => {
      if (status?.treeVersion !== before.status?.treeVersion) noteChange();
    });
    const stopFollowingScan = useScanPhase.subscribe(({ phase }, before) => {
      if (phase === 'done' && before.phase !== 'done') throttle.request(ROWS_FIRST_MS);
      if (before.phase !== 'measuring' || phase === 'measuring') return;

      // The final answer skips the rest of the long wait.
      scanEndTimer = setTimeout(() => throttle.setPace(NO_WAIT), ROWS_FIRST_MS);
    });

    return () => {
      isActive = false;
      throttle.close();
      clearTimeout(scanEndTimer);
      stopFollowingTree();
      stopFollowingScan();
    };
  }, [query, sourceId, delayMs, pace, scanPace]);

  const isCurrent = latest?.sourceId === sourceId && (!forgetsPrevious || latest?.query === query);
  return { answer: isCurrent ? latest?.answer : undefined, isAfterScan };
}

/** The answer alone: see `useQueryState`. */
export function useQuery<Answer>(
  query: () => Promise<Answer>,
  options?: QueryOptions,
): Answer | undefined {
  return useQueryState(query, options).answer;
}
