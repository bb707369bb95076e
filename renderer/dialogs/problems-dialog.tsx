import { useCallback } from 'react';
import { capitalized } from '../../shared/format';
import { printable } from '../../shared/names';
import { absolutePath } from '../../shared/paths';
import { service } from '../remote/connection';
import { useQuery } from '../remote/use-query';
import { closeDialog } from '../state/dialog';
import { reveal } from '../state/expansion';
import { useFormats } from '../state/settings';
import { useSource } from '../state/source';
import { Dialog } from './dialog';

export function ProblemsDialog() {
  const { source, root } = useSource();
  const problems = useQuery(useCallback(() => service.problems({ root }), [root])) ?? [];
  const count = useQuery(useCallback(() => service.countProblems({ root }), [root])) ?? 0;
  const formats = useFormats();
  const more = count - problems.length;

  function show(path: string): void {
    closeDialog();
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
      {problems.length > 0 && more > 0 && (
        <p className="hint">And {formats.count(more)} more. An export lists them all.</p>
      )}
    </Dialog>
  );
}
