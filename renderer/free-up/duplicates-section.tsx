import { useCallback, useEffect, useMemo } from 'react';
import {
  type DuplicateGroup,
  type Duplicates,
  type DuplicatesProgress,
  FIRST_ENTRY_COUNT,
} from '../../shared/duplicates';
import { describeFrees } from '../../shared/freeing';
import { isSupported } from '../commands';
import { ExportButton } from '../parts/buttons';
import { Choice } from '../parts/choice';
import { EntryList } from '../parts/entry-list';
import { ExportAllButton, ShowMore, useShownCount } from '../parts/show-more';
import { service } from '../remote/connection';
import { useQuery } from '../remote/use-query';
import { changeRule, shareAllBlocks, tickAllCopies } from '../state/all-copies';
import { useBasket, useListedCopies } from '../state/basket';
import {
  findDuplicates,
  giveKeepers,
  othersIn,
  useDuplicates,
  useIsSearchOutdated,
  withChosenFolders,
} from '../state/duplicates';
import { report } from '../state/notices';
import { showFailures } from '../state/removal';
import { useFormats } from '../state/settings';
import { useSource } from '../state/source';
import { GroupItem } from './duplicate-group';

const PAGE = 25;
const MAX_GROUPS = 1000;
const MAX_ENTRIES = 3200;
const MIN_SIZES = [100_000, 1_000_000, 100_000_000];

const KEEPER_RULES = {
  suggested: 'Suggested',
  oldest: 'Oldest',
  newest: 'Newest',
  inside: 'Inside a folder',
};

const WORK_LABELS: Partial<Record<DuplicatesProgress['phase'], string>> = {
  waiting: 'Waiting for the scan…',
  reading: 'Comparing contents…',
  sharing: 'Sharing blocks…',
};

function SearchControls({ hasSearched }: { hasSearched: boolean }) {
  const formats = useFormats();
  const { minSize, looksInsideProtected } = useDuplicates();

  return (
    <div className="card-buttons">
      <button type="button" className="button" onClick={findDuplicates}>
        {hasSearched ? 'Search Again' : 'Find Duplicates'}
      </button>
      <select
        aria-label="Smallest size"
        value={minSize}
        onChange={({ target }) => useDuplicates.setState({ minSize: Number(target.value) })}
      >
        <option value={0}>Any size</option>
        {MIN_SIZES.map((bytes) => (
          <option key={bytes} value={bytes}>
            From {formats.bytes(bytes)}
          </option>
        ))}
      </select>
      <label className="option" title="Removing a file from one of these can break it.">
        <input
          type="checkbox"
          checked={looksInsideProtected}
          onChange={({ target }) =>
            useDuplicates.setState({ looksInsideProtected: target.checked })
          }
        />
        Look inside programs, projects and documents
      </label>
    </div>
  );
}

function WorkProgress({ label, fraction }: { label: string; fraction: number }) {
  return (
    <div className="entry-line" role="status">
      {label}
      <progress className="spacer" aria-label="Progress" value={fraction || undefined} />
      <button
        type="button"
        className="button"
        onClick={() => service.stopDuplicates().catch(report)}
      >
        Stop
      </button>
    </div>
  );
}

function KeeperControls({ groups }: { groups: DuplicateGroup[] }) {
  const { rule, folder } = useDuplicates();

  return (
    <div className="card-buttons">
      Keep
      <Choice
        label="Which copy to keep"
        options={KEEPER_RULES}
        value={rule}
        onChange={(chosen) => changeRule(groups, { rule: chosen, picked: new Set() })}
      />
      {rule === 'inside' && (
        <input
          type="text"
          className="spacer"
          aria-label="The folder whose copies are kept"
          placeholder="Pictures/Originals"
          value={folder}
          onChange={({ target }) => changeRule(groups, { folder: target.value })}
        />
      )}
    </div>
  );
}

function Unreadable({ found: { problems, problemCount } }: { found: Duplicates }) {
  const title = `${useFormats().counted(problemCount, 'file')} could not be compared`;
  const show = (): void =>
    showFailures({ title, failures: problems, failureCount: problemCount, deletableCount: 0 });

  return (
    <button type="button" className="link warning" onClick={show}>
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
    useListedCopies.setState({ copies: groups.flatMap(othersIn) });
    return () => useListedCopies.setState({ copies: [] });
  }, [groups]);

  useEffect(() => {
    if (basket.size > 0) giveKeepers(groups);
  }, [groups, basket]);

  const mayAct = isSupported('toggleBasket');
  const canShareBlocks = mayAct && found.canShareBlocks && !isBusy;

  return (
    <>
      {mayAct && <KeeperControls groups={groups} />}
      <EntryList className="placed-list" aria-label="Groups of duplicates">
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
      </EntryList>
      {mayAct && (
        <div className="card-buttons">
          <button type="button" className="button" onClick={() => tickAllCopies().catch(report)}>
            Tick All Copies
          </button>
          {canShareBlocks && (
            <button
              type="button"
              className="button"
              title="Frees the space, and keeps every file."
              onClick={() => shareAllBlocks().catch(report)}
            >
              Share Blocks of All
            </button>
          )}
        </div>
      )}
    </>
  );
}

/** The progress of the search that was started for the current root, if there is one. */
function useProgress(): DuplicatesProgress | undefined {
  const searched = useDuplicates((state) => state.searched);
  return useSource(({ source, root, status }) =>
    searched?.sourceId === source?.id && searched?.root === root ? status?.duplicates : undefined,
  );
}

export function DuplicatesSection() {
  const formats = useFormats();
  const progress = useProgress();
  const isOutdated = useIsSearchOutdated();
  const minSize = useDuplicates(({ searched }) => searched?.minSize ?? 0);
  const [count, showMore] = useShownCount(PAGE, MAX_GROUPS);
  const [entryCount, showMoreEntries] = useShownCount(FIRST_ENTRY_COUNT, MAX_ENTRIES);

  const version = progress?.version;
  const query = useCallback(
    async () => (version === undefined ? undefined : service.duplicates({ count, entryCount })),
    [version, count, entryCount],
  );
  const found = useQuery(query);
  const workLabel = progress && WORK_LABELS[progress.phase];

  return (
    <section className="card" aria-label="Duplicates">
      <div className="card-heading">
        <h2>Duplicates</h2>
        {found && found.groupCount > 0 && (
          <>
            <span>
              {formats.counted(found.groupCount, 'group')}, frees{' '}
              {describeFrees(found.frees, formats)}
            </span>
            <ExportButton subject={{ kind: 'duplicates' }} what="the duplicates" />
          </>
        )}
      </div>
      {!progress && (
        <p className="hint">
          Finds equal files and folders by reading them, which can take a while.
        </p>
      )}
      {progress && workLabel ? (
        <WorkProgress label={workLabel} fraction={progress.fraction} />
      ) : (
        <SearchControls hasSearched={progress !== undefined} />
      )}
      {progress?.phase === 'stopped' && <p className="hint">Stopped. There may be more.</p>}
      {progress && isOutdated && !workLabel && (
        <p className="hint">Items were put back after this search. Search again to include them.</p>
      )}
      {progress?.phase === 'done' && !isOutdated && found?.groupCount === 0 && (
        <p className="hint">
          No duplicates{minSize > 0 && ` of ${formats.bytes(minSize)} or more`}
          {found.protectedCount > 0 && ' outside programs, projects and documents'}.
        </p>
      )}
      {found && found.problemCount > 0 && <Unreadable found={found} />}
      {found && found.groups.length > 0 && (
        <GroupList
          found={found}
          isBusy={workLabel !== undefined}
          onMore={showMore}
          onMoreEntries={showMoreEntries}
        />
      )}
    </section>
  );
}
