/** The top of the Changes panel: which earlier scan to compare with, as a list and as a chart. */
import { useCallback } from 'react';
import { printable } from '../../shared/names';
import { absolutePath, rootName } from '../../shared/paths';
import { DAY, HOUR, type SizeHistory, visitAt } from '../../shared/visits';
import { service } from '../remote/connection';
import { useQuery } from '../remote/use-query';
import { report } from '../state/notices';
import { useSelection } from '../state/selection';
import { useFormats } from '../state/settings';
import { useSource } from '../state/source';
import { SizeChart } from './size-chart';

/** The history is read from the disk, and changes only when a visit is added. */
const QUERY_OPTIONS = { pace: { share: 0.02, minWaitMs: 1000 } };

/** The quick choices. One is offered only if a visit is about that old. */
function presetsFor({ visits, lastVisit }: SizeHistory): [label: string, takenAt: number][] {
  const midnight = new Date().setHours(0, 0, 0, 0);
  const now = Date.now();
  const spans: [label: string, latest: number, earliest: number][] = [
    ['Yesterday', midnight - 1, midnight - DAY - HOUR],
    ['A week ago', now - 6.5 * DAY, now - 14 * DAY],
    ['A month ago', now - 27 * DAY, now - 60 * DAY],
  ];

  const presets: [string, number][] =
    lastVisit === undefined ? [] : [['The last visit', lastVisit]];
  for (const [label, latest, earliest] of spans) {
    const takenAt = visitAt(visits, latest)?.takenAt ?? Number.NaN;
    if (takenAt <= latest && takenAt >= earliest) presets.push([label, takenAt]);
  }
  return presets;
}

function choose(visit: number): void {
  service.compare({ visit }).catch(report);
}

export function BaselinePicker() {
  const formats = useFormats();
  const baseline = useSource((state) => state.status?.baseline);
  const root = useSource((state) => state.root);
  const rootPath = useSource((state) => state.source?.rootPath ?? '');
  const path = useSelection(({ cursor }) => cursor) ?? root;
  const history = useQuery(
    useCallback(() => service.sizeHistory({ path }), [path]),
    QUERY_OPTIONS,
  );

  const chosen = baseline?.name ? undefined : baseline?.takenAt;
  if (!history || history.visits.length < (history.lastVisit === undefined ? 2 : 1)) return null;

  const presets = presetsFor(history);
  return (
    <div className="baseline-picker">
      <label>
        Compare with
        <select value={chosen ?? ''} onChange={({ target }) => choose(Number(target.value))}>
          {!history.visits.some(({ takenAt }) => takenAt === chosen) && (
            <option value={chosen ?? ''} disabled>
              {baseline?.name
                ? printable(baseline.name)
                : chosen
                  ? formats.fullDate(chosen)
                  : 'Choose a visit'}
            </option>
          )}
          {presets.map(([label, takenAt]) => (
            <option key={label} value={takenAt}>
              {label}
            </option>
          ))}
          <optgroup label="All visits">
            {[...history.visits].reverse().map(({ takenAt }) => (
              <option key={takenAt} value={takenAt}>
                {formats.fullDate(takenAt)}
              </option>
            ))}
          </optgroup>
        </select>
      </label>
      {history.sizes.length > 1 && (
        <SizeChart
          name={printable(rootName(absolutePath(rootPath, history.path)))}
          sizes={history.sizes}
          chosen={chosen}
          onChoose={choose}
        />
      )}
    </div>
  );
}
