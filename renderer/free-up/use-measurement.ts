import { useEffect, useState } from 'react';
import { codeOf, messageOf } from '../../shared/errors';
import { service } from '../remote/connection';
import { useRemoval } from '../state/removal';
import { useSource } from '../state/source';

interface Result<Answer> {
  /** None of these is set while it is being measured. */
  answer?: Answer;
  measuredAt?: number;
  problem?: string;
}

export interface Measurement<Answer> extends Result<Answer> {
  measureAgain(): void;
}

/** Holds an answer while its view is closed. `key` names the state of the disk that it is of. */
export interface MeasurementCache<Answer> {
  key?: string;
  result?: Result<Answer>;
}

/**
 * Asks a question that reads the disk: at first, after each removal, and on request. With a cache,
 * an answer that no removal has outdated is used in place of the first.
 */
export function useMeasurement<Answer>(
  asker: 'trash' | 'account',
  ask: () => Promise<Answer>,
  cache?: MeasurementCache<Answer>,
): Measurement<Answer> {
  const sourceId = useSource((state) => state.source?.id);
  const changeCount = useRemoval((state) => state.changeCount);
  const key = `${sourceId} ${changeCount}`;
  const [requestCount, setRequestCount] = useState(0);
  const [result, setResult] = useState(() => (cache?.key === key && cache.result) || {});

  // biome-ignore lint/correctness/useExhaustiveDependencies: a request outdates the answer.
  useEffect(() => {
    if (cache?.key === key) return;

    let isActive = true;
    function accept(answer: Answer): void {
      const measured = { answer, measuredAt: Date.now() };
      if (cache) [cache.key, cache.result] = [key, measured];
      setResult(measured);
    }

    setResult({});
    ask().then(
      (answer) => isActive && accept(answer),
      (error) =>
        isActive && codeOf(error) !== 'ECANCELED' && setResult({ problem: messageOf(error) }),
    );

    return () => {
      isActive = false;
      service.cancelSpaceQuery({ asker }).catch(() => {});
    };
  }, [asker, ask, cache, key, requestCount]);

  function measureAgain(): void {
    if (cache) cache.key = undefined;
    setRequestCount(requestCount + 1);
  }
  return { ...result, measureAgain };
}
