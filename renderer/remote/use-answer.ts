import { useEffect, useState } from 'react';
import { useSource } from '../state/source';

/** During a scan, a question rests this long, or ten times as long as it took. */
const LEAST_REST_MS = 1000;
const REST_FACTOR = 10;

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
      rest = setTimeout(wake, isMeasuring ? Math.max(LEAST_REST_MS, took * REST_FACTOR) : took * 2);
    }

    function wake(): void {
      clearTimeout(rest);
      rest = undefined;
      void update();
    }

    const unsubscribe = useSource.subscribe(({ status }, before) => {
      const hasJustFinished = status?.phase === 'done' && before.status?.phase !== 'done';
      if (hasJustFinished) wake();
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
