import { useCallback } from 'react';
import type { Frees } from '../../shared/freeing';
import type { Selected } from '../../shared/query-results';
import type { Request } from '../../shared/requests';
import { service } from '../remote/connection';
import { useQuery } from '../remote/use-query';

/** Waits for the selection to hold still, so that moving through rows reads nothing. */
const SUMMARY_OPTIONS = { delayMs: 300, forgetsPrevious: true };
/** "This frees" reads the disk, so a change elsewhere in the tree repeats it only rarely. */
const FREES_OPTIONS = { pace: { share: 0.01, minWaitMs: 1000 }, forgetsPrevious: true };

/** What the index knows of some entries. */
export function useSummary(paths: ReadonlySet<string>): Selected | undefined {
  const query = useCallback(() => service.selected({ paths: [...paths] }), [paths]);
  return useQuery(query, SUMMARY_OPTIONS);
}

/** What deleting some entries would free. It is measured again at once when their summary changes. */
export function useFrees(
  paths: ReadonlySet<string>,
  asker: Request<'frees'>['asker'],
  { allocated, items }: Selected,
): Frees | undefined {
  // biome-ignore lint/correctness/useExhaustiveDependencies: a new summary outdates the answer.
  const query = useCallback(
    () => service.frees({ paths: [...paths], asker }),
    [paths, asker, allocated, items],
  );

  const cancel = useCallback(() => service.cancelSpaceQuery({ asker }), [asker]);
  return useQuery(query, { ...FREES_OPTIONS, cancel });
}
