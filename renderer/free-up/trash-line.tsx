import { Trash2, TriangleAlert } from 'lucide-react';
import { describeFrees } from '../../shared/freeing';
import { printable } from '../../shared/names';
import { runCommand } from '../commands';
import { ExportButton } from '../parts/buttons';
import { service } from '../remote/connection';
import { report } from '../state/notices';
import { useFormats } from '../state/settings';
import type { Trash } from './use-findings';

/** The trash of this volume. An empty one has no line. */
export function TrashLine({ trash: { summary, problem } }: { trash: Trash }) {
  const formats = useFormats();
  const [unreadable] = summary?.problems ?? [];
  const held = summary?.count ? summary : undefined;
  if (!held && !unreadable && !problem) return null;

  return (
    <li>
      <section className="line" aria-label="Trash">
        <h3 className="line-title">
          <Trash2 className="entry-icon" />
          <span className="line-name">Trash</span>
        </h3>
        <div className="line-actions">
          {held && <ExportButton subject={{ kind: 'trash' }} what="the trash" />}
          <button type="button" className="link" onClick={() => service.openTrash().catch(report)}>
            Open Trash
          </button>
          {held && (
            <button type="button" className="link" onClick={() => runCommand('emptyTrash')}>
              Empty Trash…
            </button>
          )}
        </div>
        {held && (
          <>
            <span className="line-size">{describeFrees(held.frees, formats)}</span>
            <p className="line-note">
              It holds {formats.counted(held.count, 'item')}, and frees nothing until it is emptied.
            </p>
          </>
        )}
        {(unreadable || problem) && (
          <p className="line-note warning">
            <TriangleAlert />
            <span>
              {problem ?? (
                <>
                  Cannot read <bdi>{printable(unreadable.path)}</bdi>: {unreadable.message}.
                </>
              )}
            </span>
          </p>
        )}
      </section>
    </li>
  );
}
