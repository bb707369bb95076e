/**
 * The row for a volume's used space that the scan could not see. It stands outside the list of
 * entries, so no selection, search, export or command can reach it.
 */
import { CircleHelp } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import type { Row } from '../../shared/entry';
import { printable } from '../../shared/names';
import { absolutePath } from '../../shared/paths';
import type { ColumnName } from '../../shared/settings';
import { SPACE_WORDS, type Unaccounted } from '../../shared/space';
import { Bar } from '../parts/bar';
import { onSingleClick } from '../parts/buttons';
import { actionsFor, useUnaccountedWords } from '../parts/unaccounted';
import { refreshRows, useRows } from '../state/rows';
import { useFormats, useSettings } from '../state/settings';
import { useSource } from '../state/source';
import { ROW_HEIGHT, useViewport } from '../state/viewport';
import type { Column } from './columns';

/** The volume also changes where the tree does not, and asking for the rows has the figure measured again. */
function useRefreshWithVolume(): void {
  const used = useSource(({ source, root, status }) => {
    const isTop = source && status?.volume?.path === absolutePath(source.rootPath, root);
    return isTop || source?.roots ? status?.volume?.used : undefined;
  });
  const linkProblem = useSource(({ status }) => status?.linkProblem);

  // biome-ignore lint/correctness/useExhaustiveDependencies: a dropped link makes the figure old.
  useEffect(() => {
    if (used !== undefined) void refreshRows();
  }, [used, linkProblem]);
}

interface FigureProps {
  top: Row;
  unaccounted: Unaccounted;
  columns: readonly Column[];
}

function Figure({ top, unaccounted, columns }: FigureProps) {
  const formats = useFormats();
  const isOnDisk = useSettings(({ measure }) => measure === 'allocated');
  const words = useUnaccountedWords(unaccounted);
  const hasSeveral = useSource(({ source }) => source?.roots !== undefined);

  // It follows the last row of a short list, and stays at the bottom of a long one.
  const listHeight = useRows(({ total }) => total * ROW_HEIGHT);
  const gap = useViewport(({ height }) => Math.max(height - listHeight, 0));

  const { bytes, isOld, volumes } = unaccounted;
  const share = bytes / (bytes + top.allocated);
  const cells: Partial<Record<ColumnName, ReactNode>> = {
    size: (
      <span
        className={isOld ? 'total old' : 'total final'}
        title={isOld ? `${formats.bytes(bytes)} when last measured` : 'Used, but not in the total'}
        data-bytes={bytes}
      >
        {isOld && '~ '}
        {formats.bytes(bytes)}
        {!isOnDisk && <span className="hint"> on disk</span>}
      </span>
    ),
    share: isOnDisk && (
      <>
        <Bar share={share} color="var(--muted)" />
        <span className="percent">{formats.percent(share)}</span>
      </>
    ),
  };

  return (
    <section
      className="unaccounted"
      aria-label={SPACE_WORDS.unexplained.label}
      style={{ translate: `0 ${-gap}px` }}
    >
      <div className="unaccounted-row">
        <span className="cell name">
          <CircleHelp className="entry-icon unaccounted-icon" />
          <span className="unaccounted-name">{SPACE_WORDS.unexplained.label}</span>
          {hasSeveral && (
            <bdi className="note" title={volumes.map(printable).join('\n')}>
              on {volumes.map(printable).join(', ')}
            </bdi>
          )}
        </span>
        {columns.map(({ name }) => (
          <span key={name} className={`cell ${name}`}>
            {cells[name]}
          </span>
        ))}
      </div>
      <p className="unaccounted-notes">
        <span className="hint">{words}</span>
        {actionsFor(unaccounted).map(({ label, run }) => (
          <button key={label} type="button" className="link" onClick={onSingleClick(run)}>
            {label}
          </button>
        ))}
      </p>
    </section>
  );
}

export function UnaccountedRow({ columns }: { columns: readonly Column[] }) {
  useRefreshWithVolume();
  const top = useRows(({ ancestors, rows }) => {
    const first: Row | undefined = ancestors[0] ?? rows[0];
    return first?.unaccounted && first;
  });
  return top?.unaccounted && <Figure top={top} unaccounted={top.unaccounted} columns={columns} />;
}
