import { MEASURE_LABELS } from '../../shared/entry';
import { KINDS } from '../../shared/kinds';
import { asFilter, type FILTER_NAMES } from '../../shared/search-terms';
import type { Suggestion } from '../parts/use-suggestions';

const PRESETS: Record<string, string> = {
  'Large files': 'size:>100MB',
  'Large, and untouched for a year': 'size:>50MB untouched:1y',
  'Changed today': 'modified:today type:file',
  Videos: 'kind:video',
  'Archives and disk images': 'kind:archive',
};

/** For each filter, what it does and some values for it. */
const FILTERS: Record<(typeof FILTER_NAMES)[number], [hint: string, ...values: string[]]> = {
  size: [MEASURE_LABELS.size, '>10MB', '>100MB', '>1GB', '<1kB'],
  allocated: [MEASURE_LABELS.allocated, '>10MB', '>100MB', '>1GB'],
  modified: ['A day, month or year', 'today', 'yesterday'],
  older: ['Not changed for', '1month', '6months', '1year'],
  newer: ['Changed within', '1hour', '1day', '1week'],
  untouched: ['Nothing in it changed for', '6months', '1year', '2years'],
  type: ['File, folder or link', 'file', 'folder', 'link'],
  kind: ['Video, image and so on', ...KINDS],
  ext: ['Extensions, as in jpg,png'],
  path: ['Text in the path'],
  not: ['Leave out a term'],
  any: ['One of several terms'],
};

/** Presets for an empty field, and otherwise completions of the last term. */
export function suggestionsFor(text: string): Suggestion[] {
  if (text === '')
    return Object.entries(PRESETS).map(([label, query]) => ({ text: query, label, hint: query }));

  const last = /(?<=^|[\s(]|not:)(?:[a-z]+:)?[^\s:"(]*$/i.exec(text)?.[0].toLowerCase() ?? '';
  const before = text.slice(0, text.length - last.length);
  const filter = asFilter(last);
  if (text.endsWith('NOT') || last.length < 2 || before.split('"').length % 2 === 0) return [];

  return Object.entries(FILTERS).flatMap(([name, [hint, ...values]]): Suggestion[] => {
    if (!filter)
      return name.startsWith(last) ? [{ text: `${before}${name}:`, label: `${name}:`, hint }] : [];
    if (filter.name !== name || values.some((value) => value.toLowerCase() === filter.value))
      return [];

    return values
      .filter((value) => value.toLowerCase().startsWith(filter.value))
      .map((value) => ({ text: `${before}${name}:${value} `, label: `${name}:${value}` }));
  });
}
