import { useEffect, useState } from 'react';
import { codeOf, messageOf } from '../../shared/errors';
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
  /** For a query that reads the disk: it is asked again when this changes, and not when the tree does. */
  key?: string;
  /** Tells the service that nobody waits for the answer any more. It must be memoized. */
  cancel?(): Promise<unknown>;
}

interface Result<Answer> {
  answer?: Answer;
  /** Why there is no answer. */
  problem?: string;
  query: unknown;
  key?: string;
  sourceId?: string;
}

interface QueryState<Answer> extends Pick<Result<Answer>, 'answer' | 'problem'> {
  /** The answer covers a finished scan. */
  isAfterScan: boolean;
}

/**
 * Keeps the answer to a query up to date as the tree changes, with one request in flight at most.
 * `query` must be memoized, since a new function sends a new request at once.
 */
export function useQueryState<Answer>(
  query: () => Promise<Answer>,
  { delayMs, pace, scanPace, forgetsPrevious, key, cancel }: QueryOptions = {},
): QueryState<Answer> {
  const sourceId = useSource((state) => state.source?.id);
  const [latest, setLatest] = useState<Result<Answer>>();
  const [isAfterScan, setAfterScan] = useState(false);

  useEffect(() => {
    let isActive = true;
    let latestJson: string | undefined;
    let queriedVersion: number | string | undefined;
    let runsInScan = 0;
    let changes = { firstAt: 0, lastAt: Number.NEGATIVE_INFINITY };
    let scanEndTimer: ReturnType<typeof setTimeout> | undefined;

    /** An answer that equals the previous one is not drawn again. */
    function accept(answer: Answer): void {
      const json = JSON.stringify(answer);
      if (!isActive || json === latestJson) return;

      latestJson = json;
      setLatest({ answer, query, key, sourceId });
    }

    /** A query that follows the tree keeps its last answer, and is asked again at the next change. */
    function fail(error: unknown): void {
      if (isActive && key !== undefined && codeOf(error) !== 'ECANCELED')
        setLatest({ problem: messageOf(error), query, key, sourceId });
    }

    async function update(): Promise<void> {
      const version = key ?? useSource.getState().status?.treeVersion;
      const wasFinished = isScanFinished();
      if (version !== queriedVersion) {
        queriedVersion = version;
        await query().then(accept, fail);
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
      cancel?.().catch(() => {});
      throttle.close();
      clearTimeout(scanEndTimer);
      stopFollowingTree();
      stopFollowingScan();
    };
  }, [query, sourceId, delayMs, pace, scanPace, key, cancel]);

  const isCurrent =
    latest?.sourceId === sourceId &&
    latest?.key === key &&
    (!forgetsPrevious || latest?.query === query);
  return { ...(isCurrent && latest), isAfterScan };
}

/** The answer alone: see `useQueryState`. */
export function useQuery<Answer>(
  query: () => Promise<Answer>,
  options?: QueryOptions,
): Answer | undefined {
  return useQueryState(query, options).answer;
}
