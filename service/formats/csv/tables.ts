/** Each view as a table. The columns are a promise to users: see docs/formats.md. */

import { type Entry, LEFT_OUT_WORDS } from '../../../shared/entry';
import { escapeBadBytes } from '../../../shared/names';
import { absolutePath } from '../../../shared/paths';
import type { BreakdownGroup, Change } from '../../../shared/query-results';
import type { Cell, Table } from './csv';
import { isoTime } from './iso-time';

export const ENTRY_HEADER =
  'path,name,type,size_bytes,allocated_bytes,files,folders,modified,error';

export function tableOf<Item>(
  header: string,
  items: Iterable<Item>,
  cells: (item: Item) => Cell[],
): Table {
  function* rows(): Generator<Cell[]> {
    for (const item of items) yield cells(item);
  }
  return { header, rows: rows() };
}

/**
 * The text of the `error` column: why a row's numbers are incomplete or out of date, if they are.
 */
function caveatOf(entry: Entry): string | undefined {
  if (entry.error) return `${entry.error.code}: ${entry.error.message}`;
  if (entry.hasUnreadable) return 'at least: part of this folder could not be read';
  if (entry.progress === 'growing') return 'at least: this folder changed during the export';
  if (entry.progress === 'old') return 'as last measured: this folder has changed since';
  return entry.leftOut && LEFT_OUT_WORDS[entry.leftOut];
}

export function entryCells(rootPath: string, entry: Entry): Cell[] {
  const isMeasured = entry.progress !== 'unmeasured';
  return [
    escapeBadBytes(absolutePath(rootPath, entry.path)),
    escapeBadBytes(entry.name),
    entry.type,
    isMeasured ? entry.size : undefined,
    isMeasured ? entry.allocated : undefined,
    entry.files,
    entry.folders,
    isoTime(entry.modified),
    caveatOf(entry),
  ];
}

export function entryTable(rootPath: string, entries: Iterable<Entry>): Table {
  return tableOf(ENTRY_HEADER, entries, (entry) => entryCells(rootPath, entry));
}

export function breakdownTable(groups: Iterable<BreakdownGroup>): Table {
  return tableOf('group,size_bytes,allocated_bytes,files,query', groups, (slice) => [
    slice.label,
    slice.size,
    slice.allocated,
    slice.count,
    slice.query,
  ]);
}

export function changeTable(rootPath: string, changes: Iterable<Change>): Table {
  const header =
    'path,name,type,change,size_change_bytes,allocated_change_bytes,size_bytes,allocated_bytes,parts,' +
    'net_size_change_bytes,net_allocated_change_bytes,moved_from,moved_to';
  const pathCell = (path: string | undefined): Cell =>
    path === undefined ? undefined : escapeBadBytes(absolutePath(rootPath, path));

  return tableOf(header, changes, (change) => [
    pathCell(change.path),
    escapeBadBytes(change.name),
    change.type,
    change.change,
    change.sizeChange ?? undefined,
    change.allocatedChange ?? undefined,
    change.size,
    change.allocated,
    change.parts,
    change.netSizeChange ?? undefined,
    change.netAllocatedChange ?? undefined,
    pathCell(change.movedFrom),
    pathCell(change.movedTo),
  ]);
}
