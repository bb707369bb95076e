/** The top of the Changes panel: which earlier scan to compare with, as a list and as a chart. */
import { useCallback, useEffect, useState } from 'react';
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

/** Several options may name the same visit, so each has a value of its own. */
interface VisitOption {
  value: string;
  label: string;
  takenAt: number;
}

/** What the user has picked last. It shows at once, while that visit is still being loaded. */
function usePick(): [VisitOption | undefined, (option: VisitOption) => void] {
  const sourceId = useSource((state) => state.source?.id);
  const snapshotName = useSource((state) => state.status?.baseline?.name);
  const [picked, setPicked] = useState<{ option: VisitOption; sourceId?: string }>();

  useEffect(() => {
    if (snapshotName) setPicked(undefined);
  }, [snapshotName]);

  function pick(option: VisitOption): void {
    setPicked({ option, sourceId });
    service.compare({ visit: option.takenAt }).catch((error: unknown) => {
      setPicked((latest) => (latest?.option === option ? undefined : latest));
      report(error);
    });
  }
  return [picked?.sourceId === sourceId ? picked?.option : undefined, pick];
}

function Options({ options }: { options: readonly VisitOption[] }) {
  return options.map(({ value, label }) => (
    <option key={value} value={value}>
      {label}
    </option>
  ));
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
  const [picked, pick] = usePick();

  const chosen = picked?.takenAt ?? (baseline?.name ? undefined : baseline?.takenAt);
  if (!history || history.visits.length < (history.lastVisit === undefined ? 2 : 1)) return null;

  const presets = presetsFor(history).map(([label, takenAt]) => ({ value: label, label, takenAt }));
  const dates = history.visits
    .map(({ takenAt }) => ({ value: `${takenAt}`, label: formats.fullDate(takenAt), takenAt }))
    .reverse();
  const options = [...presets, ...dates];
  const matching = options.filter(({ takenAt }) => takenAt === chosen);
  const shown = matching.find(({ value }) => value === picked?.value) ?? matching.at(0);

  function choose(wanted: string): void {
    const option = options.find(({ value }) => value === wanted);
    if (option) pick(option);
  }

  return (
    <div className="baseline-picker">
      <label>
        <span>Compare with</span>
        <select
          aria-label="Compare with"
          value={shown?.value ?? ''}
          onChange={({ target }) => choose(target.value)}
        >
          {!shown && (
            <option value="" disabled>
              {baseline?.name
                ? printable(baseline.name)
                : chosen
                  ? formats.fullDate(chosen)
                  : 'Choose a visit'}
            </option>
          )}
          <Options options={presets} />
          <optgroup label="All visits">
            <Options options={dates} />
          </optgroup>
        </select>
      </label>
      {history.sizes.length > 0 && (
        <SizeChart
          name={printable(rootName(absolutePath(rootPath, history.path)))}
          path={history.path}
          sizes={history.sizes}
          chosen={chosen}
          onChoose={(takenAt) => choose(`${takenAt}`)}
        />
      )}
    </div>
  );
}
