/** Duplicates and rebuildable folders as text. */
import type { DuplicateGroup } from '../shared/duplicates';
import type { Measure } from '../shared/entry';
import { describeFrees, type FreesRange } from '../shared/freeing';
import { absolutePath } from '../shared/paths';
import type { Rebuildable } from '../shared/rebuildable';
import { formats } from './output';
import { alignedLines, localTime, withSlash } from './table';

const CHUNK_LENGTH = 64 * 1024;

function headingOf({ frees, entries }: DuplicateGroup): string {
  const what = formats.counted(entries.length, entries[0].type === 'directory' ? 'folder' : 'file');
  const size = formats.bytes(entries[0].allocated);
  return `${what} of ${size} on disk. Keeping the first frees ${describeFrees(frees, formats)}.\n`;
}

function entriesText(rootPath: string, { entries }: DuplicateGroup, isAbsolute: boolean): string {
  const seen = new Set<number>();
  let text = '';
  for (const entry of entries) {
    const note = seen.has(entry.storage) ? '  [shares its data with one above]' : '';
    const path = isAbsolute ? absolutePath(rootPath, entry.path) : entry.path;
    text += `  ${withSlash(entry, path, rootPath)}${note}\n`;
    seen.add(entry.storage);
  }
  return text;
}

/** `all` is of every group, also those that are not printed. */
export function* duplicateLines(
  rootPath: string,
  groups: Iterable<DuplicateGroup>,
  all: { count: number; frees: FreesRange },
  hasSeveralRoots: boolean,
): Iterable<string> {
  let chunk = '';
  // Formatting a number is slow, and most groups have the heading of the one before.
  let heading = { figures: '', text: '' };

  for (const group of groups) {
    const { count, frees, entries } = group;
    const figures = `${count} ${entries[0].type} ${entries[0].allocated} ${frees.atLeast} ${frees.atMost}`;
    if (figures !== heading.figures) heading = { figures, text: headingOf(group) };

    chunk += `${heading.text}${entriesText(rootPath, group, hasSeveralRoots)}\n`;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }

  const total = `${formats.counted(all.count, 'group')}. Keeping one of each frees ${describeFrees(all.frees, formats)}.`;
  yield `${chunk}${all.count === 0 ? 'No duplicates found.' : total}\n`;
}

export function rebuildableLines(
  rootPath: string,
  entries: readonly Rebuildable[],
  measure: Measure,
): Iterable<string> {
  if (entries.length === 0) return ['No rebuildable folders found.\n'];

  const rows = entries.flatMap((entry) => [
    [
      formats.bytes(entry[measure]),
      localTime(entry.lastWorkedOn),
      withSlash(entry, entry.path, rootPath),
    ],
    ['', '', `  ${entry.label}, with ${entry.evidence}. To rebuild: ${entry.rebuild}`],
    ...(entry.caution ? [['', '', `  Caution: ${entry.caution}`]] : []),
  ]);
  return alignedLines([
    [measure === 'size' ? 'Size' : 'On disk', 'Last worked on', 'Name'],
    ...rows,
  ]);
}
