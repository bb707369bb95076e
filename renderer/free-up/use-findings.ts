/** All that Free Up lists, from its three sources: the suggestions, the duplicates and the trash. */
import { useCallback, useEffect, useMemo, useRef, useState } from 'react';
import type { Copy } from '../../shared/duplicates';
import { isLowerBound, type Measure } from '../../shared/entry';
import type { TrashSummary } from '../../shared/freeing';
import type { Suggestion, SuggestionGroup, ToolSpace } from '../../shared/suggestions';
import { isSupported } from '../commands';
import { service } from '../remote/connection';
import { useQueryState } from '../remote/use-query';
import { type AllCopies, fetchCopies } from '../state/all-copies';
import { useDuplicates, useIsSearchOutdated, useSearchProgress } from '../state/duplicates';
import { useRemoval } from '../state/removal';
import { useIsFinal } from '../state/scan-phase';
import { useSource } from '../state/source';
import { countOnce } from './counted-once';

/** These answers are costly, so a change on the disk repeats them only now and then. */
const QUERY_OPTIONS = { pace: { share: 0.05, minWaitMs: 500 } };

const NO_COPIES: AllCopies = { groups: [], copies: [], isWhole: true };

export interface Group {
  /** Undefined until the scan has ended. */
  entries: Suggestion[] | undefined;
  /** How many were found, which may be more than were sent. */
  count: number;
  /** For Check first, with the duplicates and the trash. */
  bytes: number;
  /** More may yet be found, or something could not be read. */
  isLowerBound: boolean;
}

export interface Trash {
  summary?: TrashSummary;
  problem?: string;
  /** The summary, if there is one, is from before the last removal. */
  isPending: boolean;
}

export interface Findings {
  groups: Record<SuggestionGroup, Group>;
  /** The copies that Select All takes in Check first. */
  copies: Copy[];
  /** The paths of the duplicates that are kept. Select All leaves those out. */
  keepers: ReadonlySet<string>;
  /** The paths in all groups of duplicates, and what those free. Both wait for the search to end. */
  copyPaths: ReadonlySet<string>;
  duplicateBytes: number;
  /** Some of the duplicates are suggestions too. */
  hasOverlap: boolean;
  trash: Trash;
  tools: ToolSpace[];
  /** What the figures are still waiting for. */
  awaited?: 'scan' | 'duplicates' | 'update';
}

/** Only space on disk comes free, so that is what the page counts, wherever the volume reports it. */
export function usePageMeasure(): Measure {
  return useSource(({ status }) => (status?.reportsNoBlocks ? 'size' : 'allocated'));
}

/** Goes up when the user comes back to the window, perhaps from quitting a program or emptying the trash. */
function useReturnCount(): number {
  const [count, setCount] = useState(0);

  useEffect(() => {
    const countReturn = (): void => setCount((before) => before + 1);
    window.addEventListener('focus', countReturn);
    return () => window.removeEventListener('focus', countReturn);
  }, []);
  return count;
}

const fetchTrash = async () => (isSupported('emptyTrash') ? service.trashSummary() : null);
const cancelTrash = () => service.cancelSpaceQuery({ asker: 'trash' });

function useTrash(): Trash {
  const changeCount = useRemoval((state) => state.changeCount);
  const key = `${changeCount} ${useReturnCount()}`;
  const { answer, problem } = useQueryState(fetchTrash, { key, cancel: cancelTrash });

  // The last summary stays while the next is awaited, so that its line does not blink.
  const last = useRef<Omit<Trash, 'isPending'> & { changeCount?: number }>({});
  if (answer !== undefined || problem)
    last.current = { summary: answer ?? undefined, problem, changeCount };
  return { ...last.current, isPending: last.current.changeCount !== changeCount };
}

/** Undefined until the search, if there is one, has ended and its groups have come. */
function useAllCopies(): AllCopies | undefined {
  const phase = useSearchProgress()?.phase;
  const hasEnded = phase !== undefined && phase !== 'waiting' && phase !== 'reading';
  const { rule, folder, picked, searched } = useDuplicates();
  const changeCount = useRemoval((state) => state.changeCount);

  // biome-ignore lint/correctness/useExhaustiveDependencies: the copies follow the user's choices and removals.
  const query = useCallback(async () => {
    if (!hasEnded) return null;

    const all = await fetchCopies();
    return { ...all, isWhole: all.isWhole && phase !== 'stopped', searched };
  }, [phase, searched, rule, folder, picked, changeCount]);

  const { answer } = useQueryState(query, QUERY_OPTIONS);
  if (phase === undefined) return NO_COPIES;
  return hasEnded && answer && answer.searched === searched ? answer : undefined;
}

export function useFindings(): Findings {
  const root = useSource((state) => state.root);
  const measure = usePageMeasure();
  const changeCount = useRemoval((state) => state.changeCount);
  const returnCount = useReturnCount();

  // biome-ignore lint/correctness/useExhaustiveDependencies: other programs may be running after a return.
  const query = useCallback(
    async () => ({ ...(await service.suggestions({ scope: { root, measure } })), changeCount }),
    [root, measure, changeCount, returnCount],
  );
  const { answer: found, isAfterScan } = useQueryState(query, QUERY_OPTIONS);
  const isFinal = useIsFinal(isAfterScan);
  const isStopped = useSource(({ status }) => status?.phase === 'stopped');
  const allCopies = useAllCopies();
  const isSearchOutdated = useIsSearchOutdated();
  const trash = useTrash();

  const listed = useMemo(() => {
    const entries = found?.entries;
    const duplicates = allCopies ?? NO_COPIES;
    const once = countOnce(entries ?? [], duplicates, measure);
    const needless = new Set(once.needlessMoves);
    const entriesOf = (name: SuggestionGroup) =>
      entries?.filter((entry) => entry.group === name && !needless.has(entry));

    return {
      ...once,
      hasOverlap: once.copies.length < duplicates.copies.length,
      entries: { safe: entriesOf('safe'), check: entriesOf('check'), move: entriesOf('move') },
      keepers: new Set(duplicates.copies.map(({ keeper }) => keeper)),
      copyPaths: new Set(
        duplicates.groups.flatMap((group) => group.entries.map(({ path }) => path)),
      ),
      duplicateBytes: duplicates.groups.reduce((sum, { frees }) => sum + frees.atMost, 0),
    };
  }, [found, allCopies, measure]);

  function groupOf(name: SuggestionGroup): Group {
    const total = found?.totals[name];
    return {
      entries: listed.entries[name],
      count: total?.count ?? 0,
      bytes: total?.[measure] ?? 0,
      isLowerBound: !isFinal || (listed.entries[name]?.some(isLowerBound) ?? true),
    };
  }
  const [safe, check, move] = [groupOf('safe'), groupOf('check'), groupOf('move')];

  check.bytes += listed.copyBytes + (trash.summary?.frees.atMost ?? 0);
  check.isLowerBound ||= !allCopies?.isWhole || isSearchOutdated;
  move.count -= listed.needlessMoves.length;
  for (const entry of listed.needlessMoves) move.bytes = Math.max(move.bytes - entry[measure], 0);

  function awaited(): Findings['awaited'] {
    if (!found || !(isFinal || isStopped)) return 'scan';
    if (!allCopies) return 'duplicates';
    return trash.isPending || found.changeCount !== changeCount ? 'update' : undefined;
  }

  return {
    groups: { safe, check, move },
    copies: listed.copies,
    keepers: listed.keepers,
    copyPaths: listed.copyPaths,
    duplicateBytes: listed.duplicateBytes,
    hasOverlap: listed.hasOverlap,
    trash,
    tools: found?.tools ?? [],
    awaited: awaited(),
  };
}
