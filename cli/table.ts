/** Entries as aligned text. */

import {
  type Entry,
  isLowerBound,
  itemsOf,
  LEFT_OUT_WORDS,
  METADATA_WORDS,
  type Measure,
} from '../shared/entry';
import { printable } from '../shared/names';
import { absolutePath, separatorOf } from '../shared/paths';
import { type Change, isOnlyNewHardLinks } from '../shared/query-results';
import {
  describeDetail,
  describePart,
  describePartSize,
  isWorthShowing,
  RESERVED_WORDS,
  SPACE_WORDS,
  type SpaceAccount,
  type SpacePart,
} from '../shared/space';
import { formats } from './output';
import type { Rooted } from './roots';

/** Every column but the last is aligned to the right. The last holds names, of any width. */
export function* alignedLines(rows: readonly (readonly string[])[]): Generator<string> {
  const widths = rows[0].map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column].length), 0),
  );

  for (const row of rows) {
    const cells = row.map((cell, column) =>
      column < row.length - 1 ? cell.padStart(widths[column]) : cell,
    );
    yield `${cells.join('  ')}\n`;
  }
}

export function localTime(time: number | null): string {
  if (time === null) return '';

  const date = new Date(time);
  const two = (part: number): string => String(part).padStart(2, '0');
  const day = `${date.getFullYear()}-${two(date.getMonth() + 1)}-${two(date.getDate())}`;
  return `${day} ${two(date.getHours())}:${two(date.getMinutes())}`;
}

function sizeCell(entry: Entry, measure: Measure): string {
  if (entry.progress === 'unmeasured') return '-';
  return `${isLowerBound(entry) ? 'at least ' : ''}${formats.bytes(entry[measure])}`;
}

/** A path with its root's kind of slash, and one more at the end for a folder. */
export function withSlash({ type }: Entry | Change, path: string, rootPath: string): string {
  const separator = separatorOf(rootPath);
  // Escaping comes first, or it would take the backslash in `build\x64` for part of a name.
  const shown = separator === '/' ? printable(path) : printable(path).replaceAll('/', separator);
  return type === 'directory' && !shown.endsWith(separator) ? shown + separator : shown;
}

function labelOf(entry: Entry, text: string, rootPath: string): string {
  const target = entry.target ? ` -> ${printable(entry.target)}` : '';
  const notes = [
    entry.error?.message,
    entry.leftOut ? LEFT_OUT_WORDS[entry.leftOut] : entry.isMount && 'mount',
    entry.isMetadata && METADATA_WORDS,
    entry.links && `${entry.links} hard links`,
  ].filter(Boolean);
  return `${withSlash(entry, text, rootPath)}${target}${notes.length > 0 ? `  [${notes.join(', ')}]` : ''}`;
}

/** The root, by its whole path, and then entries by their path below it. With several `roots`, all paths are whole. */
export function entryLines(
  total: Rooted,
  entries: readonly Rooted[],
  measure: Measure,
  roots?: readonly Rooted[],
): Iterable<string> {
  const whole = total.entry[measure];

  function figures(entry: Entry): string[] {
    const items = itemsOf(entry);
    return [
      sizeCell(entry, measure),
      whole > 0 && !entry.leftOut ? formats.percent(entry[measure] / whole) : '',
      items === undefined ? '' : formats.count(items),
    ];
  }

  function cells({ rootPath, entry }: Rooted, indent: string): string[] {
    const path = roots || indent === '' ? absolutePath(rootPath, entry.path) : entry.path;
    return [...figures(entry), localTime(entry.modified), indent + labelOf(entry, path, rootPath)];
  }

  return alignedLines([
    [measure === 'size' ? 'Size' : 'On disk', 'Share', 'Items', 'Modified', 'Name'],
    roots ? [...figures(total.entry), '', 'Total'] : cells(total, ''),
    ...(roots ?? []).map((root) => cells(root, '')),
    ...entries.map((entry) => cells(entry, '  ')),
  ]);
}

function noteOn(change: Change, rootPath: string): string {
  const { parts, movedFrom } = change;
  if (change.change !== 'moved')
    return parts
      ? `${formats.count(parts)} smaller changes`
      : isOnlyNewHardLinks(change)
        ? 'hard links'
        : '';

  const what = parts ? `${formats.counted(parts, 'file')} ` : '';
  return `${what}from ${withSlash(change, movedFrom || '.', rootPath)}`;
}

export function changeLines(
  rootPath: string,
  root: Change,
  changes: readonly Change[],
  measure: Measure,
): Iterable<string> {
  function cells(change: Change): string[] {
    const bytes = change[`${measure}Change`];
    const note = noteOn(change, rootPath);
    return [
      bytes === null ? '?' : formats.change(bytes),
      change.change,
      bytes === null ? '' : formats.bytes(change[measure]),
      change === root
        ? withSlash(root, rootPath, rootPath)
        : `  ${withSlash(change, change.path || '.', rootPath)}${note && `  [${note}]`}`,
    ];
  }

  return alignedLines([['Change', '', 'Now', 'Name'], cells(root), ...changes.map(cells)]);
}

const MAX_DETAILS_PRINTED = 10;

function partRows(part: SpacePart): string[][] {
  const { kind, details = [], causes } = part;
  const advice = kind === 'scanned' ? [] : (causes ?? [SPACE_WORDS[kind].advice]);

  return [
    [describePartSize(part, formats), describePart(part, formats)],
    ...details
      .slice(0, MAX_DETAILS_PRINTED)
      .map((detail) => ['', `  ${formats.bytes(detail.bytes)}  ${describeDetail(detail)}`]),
    ...advice.map((line) => ['', `  ${line}`]),
  ];
}

export function* spaceLines({ volume, parts }: SpaceAccount): Iterable<string> {
  const { path, capacity, used, free, reserved } = volume;
  const { bytes } = formats;
  yield `${printable(path)}: ${bytes(used)} used and ${bytes(free)} free, of ${bytes(capacity)}\n\n`;

  const rows = parts.filter(isWorthShowing).flatMap(partRows);
  if (reserved > 0)
    rows.push([bytes(reserved), RESERVED_WORDS.label], ['', `  ${RESERVED_WORDS.advice}`]);
  yield* alignedLines(rows);
}
