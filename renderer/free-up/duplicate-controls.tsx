/** The controls around the list of duplicates: what to search for, and which copies to keep. */
import type { DuplicateGroup } from '../../shared/duplicates';
import { Choice } from '../parts/choice';
import { service } from '../remote/connection';
import { changeRule, selectAllCopies, shareAllBlocks } from '../state/all-copies';
import { findDuplicates, useDuplicates } from '../state/duplicates';
import { report } from '../state/notices';
import { useFormats } from '../state/settings';

const MIN_SIZES = [100_000, 1_000_000, 100_000_000];

const KEEPER_RULES = {
  suggested: 'Suggested',
  oldest: 'Oldest',
  newest: 'Newest',
  inside: 'Inside a folder',
};

export function SearchControls({ hasSearched }: { hasSearched: boolean }) {
  const formats = useFormats();
  const { minSize, looksInsideProtected } = useDuplicates();

  return (
    <div className="line-controls">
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

export function WorkProgress({ label, fraction }: { label: string; fraction: number }) {
  return (
    <div className="line-controls" role="status">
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

interface KeeperControlsProps {
  /** Those that show. */
  groups: DuplicateGroup[];
  canShareBlocks: boolean;
}

export function KeeperControls({ groups, canShareBlocks }: KeeperControlsProps) {
  const { rule, folder } = useDuplicates();

  return (
    <div className="line-controls">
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
          aria-label="The folder whose copies are kept"
          placeholder="Pictures/Originals"
          value={folder}
          onChange={({ target }) => changeRule(groups, { folder: target.value })}
        />
      )}
      <span className="spacer" />
      {canShareBlocks && (
        <button
          type="button"
          className="link"
          title="Frees the space, and keeps every file."
          onClick={() => shareAllBlocks().catch(report)}
        >
          Share Blocks of All
        </button>
      )}
      <button type="button" className="link" onClick={() => selectAllCopies().catch(report)}>
        Select All Copies
      </button>
    </div>
  );
}
