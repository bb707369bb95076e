import { type Entry, isLowerBound, type Measure } from '../../shared/entry';
import type { Formats } from '../../shared/format';
import { useFormats, useSettings } from '../state/settings';

/** An entry's size in words, for a tooltip. */
function describeTotal(entry: Entry, measure: Measure, formats: Formats): string {
  if (entry.progress === 'unmeasured') return 'not measured';

  const bytes = formats.bytes(entry[measure]);
  if (entry.progress === 'old') return `${bytes} when last measured`;
  if (entry.progress === 'growing') return `at least ${bytes}, not finished`;
  return entry.hasUnreadable ? `at least ${bytes}, partly unreadable` : bytes;
}

/** An entry's size, marked with "≥" if it is a lower bound and "~" if it is out of date. */
export function totalOf(entry: Entry, measure: Measure, formats: Formats) {
  if (entry.progress === 'unmeasured') return <span className="total unmeasured">—</span>;

  const sign = entry.progress === 'old' ? '~ ' : isLowerBound(entry) ? '≥ ' : '';
  const title = sign
    ? describeTotal(entry, measure, formats)
    : formats.counted(entry[measure], 'byte');
  return (
    <span className={`total ${entry.progress}`} title={title} data-bytes={entry[measure]}>
      {sign}
      {formats.bytes(entry[measure])}
    </span>
  );
}

export function Total({ entry }: { entry: Entry }) {
  const measure = useSettings((settings) => settings.measure);
  return totalOf(entry, measure, useFormats());
}
