import { useCallback } from 'react';
import { COMMANDS } from '../../shared/commands';
import { capitalized } from '../../shared/format';
import { printable } from '../../shared/names';
import { absolutePath } from '../../shared/paths';
import { canRun, runCommand } from '../commands';
import { ShowMore, useShownCount } from '../parts/show-more';
import { service } from '../remote/connection';
import { useQuery } from '../remote/use-query';
import { isLackOfRights } from '../state/access';
import { closeDialog } from '../state/dialog';
import { reveal } from '../state/expansion';
import { showFullTreemap } from '../state/full-treemap';
import { useSource } from '../state/source';
import { Dialog } from './dialog';

const FIRST_COUNT = 1000;

export function ProblemsDialog() {
  const { source, root } = useSource();
  const [count, showMore] = useShownCount(FIRST_COUNT);
  const problems =
    useQuery(useCallback(() => service.problems({ root, count }), [root, count])) ?? [];
  const total = useQuery(useCallback(() => service.countProblems({ root }), [root])) ?? 0;

  function show(path: string): void {
    closeDialog();
    showFullTreemap(false);
    void reveal(path);
  }

  function scanAsAdministrator(): void {
    closeDialog();
    runCommand('scanAsAdministrator');
  }

  return (
    <Dialog title="Unreadable" className="wide">
      <div className="with-button">
        <p className="hint">
          What could not be read is missing from the totals above them, which show “≥”.
        </p>
        {canRun('scanAsAdministrator') && problems.some(isLackOfRights) && (
          <button type="button" className="button" onClick={scanAsAdministrator}>
            {COMMANDS.scanAsAdministrator.label}
          </button>
        )}
      </div>
      <ul className="problem-list">
        {problems.map(({ path, message }) => (
          <li key={path}>
            <button type="button" className="link" onClick={() => show(path)}>
              <bdi>{printable(absolutePath(source?.rootPath ?? '', path))}</bdi>
            </button>
            <span>{capitalized(message)}</span>
          </li>
        ))}
      </ul>
      <ShowMore shown={count} total={total} noun="problem" onMore={showMore} />
    </Dialog>
  );
}
