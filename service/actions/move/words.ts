import { joinedWith } from '../../../shared/format';
import { printable } from '../../../shared/names';
import { sampleOf } from '../review/candidate';
import type { PlacedEntry } from '../survey/chunks';

/** The names of the first few entries, and how many more there are. */
export function named(entries: readonly PlacedEntry[]): string {
  const { count = 0, names = [] } = sampleOf(entries) ?? {};
  const rest = count > names.length ? [`${count - names.length} more`] : [];
  return joinedWith([...names.map(printable), ...rest], 'and');
}
