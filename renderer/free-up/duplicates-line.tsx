/** The duplicates, as one line of Check first with their groups beneath it. */
import { Copy } from 'lucide-react';
import { useCallback, useEffect, useMemo } from 'react';
import {
  type Duplicates,
  type DuplicatesProgress,
  FIRST_ENTRY_COUNT,
} from '../../shared/duplicates';
import { describeFrees } from '../../shared/freeing';
import { isSupported } from '../commands';
import { ExportButton } from '../parts/buttons';
import { ExportAllButton, ShowMore, useShownCount } from '../parts/show-more';
import { service } from '../remote/connection';
import { useQuery } from '../remote/use-query';
import { useBasket, useListed } from '../state/basket';
import {
  giveKeepers,
  othersIn,
  useDuplicates,
  useIsSearchOutdated,
  useSearchProgress,
  withChosenFolders,
} from '../state/duplicates';
import { showFailures } from '../state/removal';
import { useFormats } from '../state/settings';
import { KeeperControls, SearchControls, WorkProgress } from './duplicate-controls';
import { GroupItem } from './duplicate-group';

const FIRST_GROUPS = 3;
const MAX_GROUPS = 1000;
const MAX_ENTRIES = 3200;

const WORK_LABELS: Partial<Record<DuplicatesProgress['phase'], string>> = {
  waiting: 'Waiting for the scan…',
  reading: 'Comparing contents…',
  sharing: 'Sharing blocks…',
};

function Unreadable({ found: { problems, problemCount } }: { found: Duplicates }) {
  const title = `${useFormats().counted(problemCount, 'file')} could not be compared`;
  const show = (): void =>
    showFailures({ title, failures: problems, failureCount: problemCount, deletableCount: 0 });

  return (
    <button type="button" className="line-note link warning" onClick={show}>
      {title}
    </button>
  );
}

interface GroupListProps {
  found: Duplicates;
  isBusy: boolean;
  onMore: (() => void) | undefined;
  onMoreEntries: (() => void) | undefined;
}

function GroupList({
  found: { groupCount, ...found },
  isBusy,
  onMore,
  onMoreEntries,
}: GroupListProps) {
  const choices = useDuplicates();
  const basket = useBasket((state) => state.paths);
  const groups = useMemo(() => withChosenFolders(found.groups, choices), [found.groups, choices]);

  useEffect(() => {
    useListed.setState({ copies: groups.flatMap(othersIn) });
    return () => useListed.setState({ copies: [] });
  }, [groups]);

  useEffect(() => {
    if (basket.size > 0) giveKeepers(groups);
  }, [groups, basket]);

  const mayAct = isSupported('toggleBasket');
  const canShareBlocks = mayAct && found.canShareBlocks && !isBusy;

  return (
    <>
      {mayAct && <KeeperControls groups={groups} canShareBlocks={canShareBlocks} />}
      <ul className="duplicate-groups" aria-label="Groups of duplicates">
        {groups.map((group) => (
          <GroupItem
            key={group.entries[0].path}
            group={group}
            canShareBlocks={canShareBlocks}
            onMoreEntries={group.entries.length < group.count ? onMoreEntries : undefined}
          />
        ))}
        <ShowMore as="li" shown={groups.length} total={groupCount} noun="group" onMore={onMore}>
          <ExportAllButton subject={{ kind: 'duplicates' }} />
        </ShowMore>
      </ul>
    </>
  );
}

function Explanation({ found }: { found: Duplicates | undefined }) {
  const formats = useFormats();
  const phase = useSearchProgress()?.phase;
  const isOutdated = useIsSearchOutdated();
  const minSize = useDuplicates(({ searched }) => searched?.minSize ?? 0);
  if (!phase) return 'Finds equal files and folders by reading them, which can take a while.';

  const size = minSize > 0 ? ` of ${formats.bytes(minSize)} or more` : '';
  const where = found?.protectedCount ? ' outside programs, projects and documents' : '';
  const sentences = [
    found?.groupCount &&
      `${formats.counted(found.groupCount, 'group')} of equal files or folders. One of each is kept.`,
    phase === 'done' && !isOutdated && found?.groupCount === 0 && `No duplicates${size}${where}.`,
    phase === 'stopped' && 'Stopped. There may be more.',
    isOutdated && 'Items were put back after this search. Search again to include them.',
  ];
  return sentences.filter(Boolean).join(' ') || 'Looking for equal files and folders.';
}

export function DuplicatesLine({ hasOverlap }: { hasOverlap: boolean }) {
  const formats = useFormats();
  const progress = useSearchProgress();
  const [count, showMore] = useShownCount(FIRST_GROUPS, MAX_GROUPS);
  const [entryCount, showMoreEntries] = useShownCount(FIRST_ENTRY_COUNT, MAX_ENTRIES);

  const version = progress?.version;
  const query = useCallback(
    async () =>
      version === undefined
        ? undefined
        : { version, found: await service.duplicates({ count, entryCount }) },
    [version, count, entryCount],
  );
  const answer = useQuery(query);
  // An empty list from earlier in the search must not pass for its result.
  const found =
    answer?.found?.groupCount || answer?.version === version ? answer?.found : undefined;
  const workLabel = progress && WORK_LABELS[progress.phase];

  return (
    <li>
      <section className="line" aria-label="Duplicates">
        <h3 className="line-title">
          <Copy className="entry-icon" />
          <span className="line-name">Duplicates</span>
        </h3>
        {found && found.groupCount > 0 && (
          <>
            <div className="line-actions">
              <ExportButton subject={{ kind: 'duplicates' }} what="the duplicates" />
            </div>
            <span className="line-size">{describeFrees(found.frees, formats)}</span>
          </>
        )}
        <p className="line-note">
          <Explanation found={found} />
          {hasOverlap && ' Some have a line of their own too, and count only once.'}
        </p>
        {found && found.problemCount > 0 && <Unreadable found={found} />}
        {found && found.groups.length > 0 && (
          <GroupList
            found={found}
            isBusy={workLabel !== undefined}
            onMore={showMore}
            onMoreEntries={showMoreEntries}
          />
        )}
        {progress && workLabel ? (
          <WorkProgress label={workLabel} fraction={progress.fraction} />
        ) : (
          <SearchControls hasSearched={progress !== undefined} />
        )}
      </section>
    </li>
  );
}
