import { CircleAlert, Search } from 'lucide-react';
import type { RowWindow } from '../../shared/contract';
import { printable } from '../../shared/names';
import { ENTRY_CHOICES } from '../../shared/typed-search';
import { runCommand } from '../commands';
import { ExportButton } from '../parts/buttons';
import { Choice } from '../parts/choice';
import { useRows } from '../state/rows';
import { useIsFinal } from '../state/scan-phase';
import { setSearch, useSearch } from '../state/search';
import { useSelection } from '../state/selection';
import { useFormats, useSettings } from '../state/settings';
import { leaveSearch } from '../toolbar/search-field';

/** How the query was read, what it leaves out, and for an empty result what to try. */
function SearchNotes({ found }: { found: NonNullable<RowWindow['found']> }) {
  const { reading, notes, choice } = useSearch();
  const { counted } = useFormats();
  const hasExclusions = useSettings((settings) => settings.exclude.length > 0);
  const { count, problem, hint, hiddenCount = 0 } = found;

  const emptyNotes = [
    hint ?? 'No name below this folder matches.',
    choice && choice !== 'both' && `Only ${choice} are searched.`,
    hasExclusions && 'What is excluded is not searched.',
  ];
  const sentences = [...notes, ...(count + hiddenCount === 0 ? emptyNotes : [])].filter(Boolean);
  if (problem || (!reading && sentences.length + hiddenCount === 0)) return null;

  return (
    <p className="search-notes hint">
      {reading && (
        <span>
          Read as <code>{printable(reading)}</code>.{' '}
        </span>
      )}
      {sentences.join(' ')}{' '}
      {hiddenCount > 0 && (
        <button type="button" className="link" onClick={() => runCommand('toggleHidden')}>
          Show {counted(hiddenCount, 'Hidden Match', 'Hidden Matches')}
        </button>
      )}
    </p>
  );
}

/** The bar above search results, with their count and size. */
export function ResultsBar() {
  const found = useRows((rows) => rows.found);
  const isFinal = useIsFinal(useRows((rows) => rows.isAfterScan));
  const hasCursor = useSelection(({ cursor }) => found !== undefined && cursor !== undefined);
  const measure = useSettings((settings) => settings.measure);
  const { text, choice } = useSearch();
  const { counted, bytes } = useFormats();
  if (!found) return null;

  const matches = `${counted(found.count, 'match', 'matches')}${isFinal ? '' : ' so far'}`;
  return (
    <div className="results-bar">
      {found.problem ? <CircleAlert className="warning" /> : <Search />}
      <span role="status" className={found.problem && 'warning'}>
        {found.problem ?? (found.count > 0 ? `${matches} · ${bytes(found[measure])}` : matches)}
      </span>
      {choice && (
        <Choice
          label="Search for"
          options={ENTRY_CHOICES}
          value={choice}
          onChange={(chosen) => setSearch(text, chosen)}
        />
      )}
      {found.count > 0 && hasCursor && (
        <button type="button" className="link" onClick={() => runCommand('showInTree')}>
          Show in Tree
        </button>
      )}
      <button type="button" className="link" onClick={leaveSearch}>
        Clear
      </button>
      {found.count > 0 && <ExportButton subject={{ kind: 'shown' }} what="the matches" />}
      <SearchNotes found={found} />
    </div>
  );
}
