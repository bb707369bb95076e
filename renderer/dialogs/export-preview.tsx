import { useCallback, useEffect, useRef } from 'react';
import { escapeUnprintable } from '../../shared/names';
import type { ExportSubject } from '../../shared/requests';
import { service } from '../remote/connection';
import { useQuery } from '../remote/use-query';
import { exportRequest } from '../state/export';
import { useSettings } from '../state/settings';

/** The first rows of a CSV. `subject` must be memoized. */
export function ExportPreview({ subject }: { subject: ExportSubject }) {
  const separator = useSettings((settings) => settings.separator);
  const query = useCallback(
    () => service.previewExport({ ...exportRequest(subject), separator }),
    [subject, separator],
  );
  const [header = [], ...rows] = useQuery(query) ?? [];

  // Added columns come last, where they would be out of sight.
  const frame = useRef<HTMLElement>(null);
  const columnCount = 'columns' in subject && subject.columns?.length ? header.length : 0;
  useEffect(() => {
    frame.current?.scrollTo({ left: columnCount * frame.current.scrollWidth });
  }, [columnCount]);

  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it.
    <section ref={frame} className="export-preview" aria-label="Preview" tabIndex={0}>
      <table>
        <thead>
          <tr>
            {header.map((name) => (
              <th key={name}>{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((cells) => (
            <tr key={cells[0]}>
              {cells.map((cell, column) => (
                <td
                  key={header[column]}
                  title={escapeUnprintable(cell)}
                  className={column === 0 ? 'path-end' : undefined}
                >
                  <bdi>{escapeUnprintable(cell)}</bdi>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {header.length > 0 && rows.length === 0 && <p className="hint">There are no such rows.</p>}
    </section>
  );
}
