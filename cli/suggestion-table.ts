/** What could go, as text. */
import type { Measure } from '../shared/entry';
import { printable } from '../shared/names';
import {
  SUGGESTION_GROUP_LABELS,
  SUGGESTION_GROUPS,
  type Suggestion,
  type SuggestionGroup,
  type Suggestions,
  type ToolSpace,
} from '../shared/suggestions';
import { formats } from './output';
import { alignedLines, withSlash } from './table';

const GROUP_NOTES: Record<SuggestionGroup, string> = {
  safe: 'comes back by itself',
  check: 'may be needed',
  move: 'is yours to keep',
};

function entryRows(rootPath: string, entry: Suggestion, measure: Measure): string[][] {
  const notes = [
    `${entry.label}. ${entry.why}`,
    entry.rebuild && `To rebuild: ${entry.rebuild}`,
    entry.caution && `Caution: ${entry.caution}`,
    entry.running && `${entry.running} is running. Quit it first.`,
  ];
  return [
    [formats.bytes(entry[measure]), withSlash(entry, entry.path, rootPath)],
    ...notes.flatMap((note) => (note ? [['', `  ${note}`]] : [])),
  ];
}

function toolRows(
  { tool, path, why, command, bytes, isLowerBound }: ToolSpace,
  measure: Measure,
): string[][] {
  const size = bytes ? `${isLowerBound ? 'at least ' : ''}${formats.bytes(bytes[measure])}` : '?';
  return [
    [size, `${tool}: ${printable(path)}`],
    ['', `  ${why}`],
    ['', `  ${command}`],
  ];
}

function headlineOf({ safe, check, move }: Suggestions['totals'], measure: Measure): string {
  const sentences = [
    safe.count + check.count > 0 && `${formats.bytes(safe[measure] + check[measure])} can go.`,
    move.count > 0 && `${formats.bytes(move[measure])} could move to another drive.`,
  ];
  return sentences.filter(Boolean).join(' ') || 'Nothing found that could go.';
}

export function* suggestionLines(
  rootPath: string,
  { entries, totals, tools }: Suggestions,
  measure: Measure,
): Iterable<string> {
  yield `${headlineOf(totals, measure)}\n`;

  for (const group of SUGGESTION_GROUPS) {
    const members = entries.filter((entry) => entry.group === group);
    if (members.length === 0) continue;

    yield `\n${SUGGESTION_GROUP_LABELS[group]}: ${formats.bytes(totals[group][measure])} that ${GROUP_NOTES[group]}\n`;
    yield* alignedLines(members.flatMap((entry) => entryRows(rootPath, entry, measure)));
  }

  if (tools.length === 0) return;
  yield '\nSpace that only its own tool should free\n';
  yield* alignedLines(tools.flatMap((space) => toolRows(space, measure)));
}
