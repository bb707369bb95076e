import { CircleAlert, Search } from 'lucide-react';
import { runCommand } from '../commands';
import { ExportButton } from '../parts/buttons';
import { useRows } from '../state/rows';
import { useIsFinished } from '../state/scan-phase';
import { useSelection } from '../state/selection';
import { useFormats, useSettings } from '../state/settings';
import { leaveSearch } from '../toolbar/search-field';

/** The bar above search results, with their count and size. */
export function ResultsBar() {
  const found = useRows((rows) => rows.found);
  const isFinished = useIsFinished();
  const hasCursor = useSelection(({ cursor }) => found !== undefined && cursor !== undefined);
  const measure = useSettings((settings) => settings.measure);
  const { counted, bytes } = useFormats();
  if (!found) return null;

  const matches = `${counted(found.count, 'match', 'matches')}${isFinished ? '' : ' so far'}`;
  return (
    <div className="results-bar">
      {found.problem ? <CircleAlert className="warning" /> : <Search />}
      <span role="status" className={found.problem && 'warning'}>
        {found.problem ?? (found.count > 0 ? `${matches} · ${bytes(found[measure])}` : matches)}
      </span>
      {found.count > 0 && hasCursor && (
        <button type="button" className="link" onClick={() => runCommand('showInTree')}>
          Show in Tree
        </button>
      )}
      <button type="button" className="link" onClick={leaveSearch}>
        Clear
      </button>
      {found.count > 0 && <ExportButton subject={{ kind: 'shown' }} what="the matches" />}
    </div>
  );
}
