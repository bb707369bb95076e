import { useEffect, useState } from 'react';
import { codeOf, messageOf } from '../../shared/errors';
import { service } from '../remote/connection';
import { useRemoval } from '../state/removal';
import { useSource } from '../state/source';

export interface Measurement<Answer> {
  /** Neither is set while it is being measured. */
  answer?: Answer;
  problem?: string;
  measureAgain(): void;
}

/** Asks a question that reads the disk: at first, after each removal, and on request. */
export function useMeasurement<Answer>(
  asker: 'trash' | 'account',
  ask: () => Promise<Answer>,
): Measurement<Answer> {
  const sourceId = useSource((state) => state.source?.id);
  const changeCount = useRemoval((state) => state.changeCount);
  const [requestCount, setRequestCount] = useState(0);
  const [result, setResult] = useState<{ answer?: Answer; problem?: string }>({});

  // biome-ignore lint/correctness/useExhaustiveDependencies: the last three outdate the answer.
  useEffect(() => {
    let isActive = true;
    setResult({});
    ask().then(
      (answer) => isActive && setResult({ answer }),
      (error) =>
        isActive && codeOf(error) !== 'ECANCELED' && setResult({ problem: messageOf(error) }),
    );

    return () => {
      isActive = false;
      service.cancelSpaceQuery({ asker }).catch(() => {});
    };
  }, [asker, ask, sourceId, changeCount, requestCount]);

  return { ...result, measureAgain: () => setRequestCount(requestCount + 1) };
}
