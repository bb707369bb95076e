import { useCallback } from 'react';
import { capitalized } from '../../shared/format';
import { printable } from '../../shared/names';
import { absolutePath } from '../../shared/paths';
import { ShowMore, useShownCount } from '../parts/show-more';
import { service } from '../remote/connection';
import { useQuery } from '../remote/use-query';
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

  return (
    <Dialog title="Unreadable" className="wide">
      <p className="hint">
        What could not be read is missing from the totals above them, which show “≥”.
      </p>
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
