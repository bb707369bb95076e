import { useEffect, useState } from 'react';
import { useSource } from '../state/source';

/** During a scan, a question rests ever longer, and at least ten times as long as it took. */
const RESTS_MS = [1000, 2000, 3000];
const REST_FACTOR = 10;

/** When a scan ends, the tree's final totals are drawn first. */
const ROWS_FIRST_MS = 80;

/**
 * Keeps the answer to a question up to date as the tree changes, with one request in flight at
 * most. `ask` must be memoized: a new one is a new question, and is asked at once.
 */
export function useAnswer<Answer>(ask: () => Promise<Answer>): Answer | undefined {
  const sourceId = useSource((state) => state.source?.id);
  const [latest, setLatest] = useState<{ answer: Answer; sourceId?: string }>();

  useEffect(() => {
    let isActive = true;
    let isAsking = false;
    let latestText: string | undefined;
    let answered = 0;
    let askedAt: number | undefined;
    let rest: ReturnType<typeof setTimeout> | undefined;

    /** An answer that says nothing new is not drawn again. */
    function accept(answer: Answer): void {
      const text = JSON.stringify(answer);
      if (isActive && text !== latestText) setLatest({ answer, sourceId });
      latestText = text;
    }

    async function update(): Promise<void> {
      const version = useSource.getState().status?.treeVersion;
      if (!isActive || isAsking || rest || version === askedAt) return;

      isAsking = true;
      askedAt = version;
      const started = performance.now();
      // A failure here means that the source or the connection has gone, which is told elsewhere.
      await ask().then(accept, () => {});
      isAsking = false;

      const isMeasuring = useSource.getState().status?.phase === 'measuring';
      const took = performance.now() - started;
      answered = isMeasuring ? Math.min(answered + 1, RESTS_MS.length) : 0;
      restFor(isMeasuring ? Math.max(RESTS_MS[answered - 1], took * REST_FACTOR) : took * 2);
    }

    function restFor(milliseconds: number): void {
      clearTimeout(rest);
      rest = setTimeout(() => {
        rest = undefined;
        void update();
      }, milliseconds);
    }

    const unsubscribe = useSource.subscribe(({ status }, before) => {
      const hasJustFinished = status?.phase === 'done' && before.status?.phase !== 'done';
      if (hasJustFinished) restFor(ROWS_FIRST_MS);
      else void update();
    });
    void update();

    return () => {
      isActive = false;
      clearTimeout(rest);
      unsubscribe();
    };
  }, [ask, sourceId]);

  return latest?.sourceId === sourceId ? latest?.answer : undefined;
}
