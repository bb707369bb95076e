/** The lists of Free Up as tables. The columns are a promise to users: see docs/formats.md. */
import type { DuplicateGroup } from '../../shared/duplicates';
import type { Rebuildable } from '../../shared/rebuildable';
import type { Suggestion } from '../../shared/suggestions';
import type { Cell, Table } from '../formats/csv/csv';
import { isoTime } from '../formats/csv/iso-time';
import { ENTRY_HEADER, entryCells, tableOf } from '../formats/csv/tables';

/** What a group frees stands in its first row only, so that the column can be added up. */
export function duplicatesTable(rootPath: string, groups: Iterable<DuplicateGroup>): Table {
  function* rows(): Generator<Cell[]> {
    let number = 0;
    for (const { entries, frees } of groups) {
      number++;
      for (const [index, entry] of entries.entries()) {
        yield [...entryCells(rootPath, entry), number, index === 0 ? frees.atMost : undefined];
      }
    }
  }
  return { header: `${ENTRY_HEADER},group,reclaimable_bytes`, rows: rows() };
}

export function rebuildableTable(rootPath: string, entries: Iterable<Rebuildable>): Table {
  return tableOf(
    `${ENTRY_HEADER},rule,evidence,rebuild,last_worked_on,caution`,
    entries,
    (entry) => [
      ...entryCells(rootPath, entry),
      entry.rule,
      entry.evidence,
      entry.rebuild,
      isoTime(entry.lastWorkedOn),
      entry.caution,
    ],
  );
}

export function suggestionsTable(rootPath: string, entries: Iterable<Suggestion>): Table {
  return tableOf(`${ENTRY_HEADER},group,rule,why,caution,rebuild,running`, entries, (entry) => [
    ...entryCells(rootPath, entry),
    entry.group,
    entry.rule,
    entry.why,
    entry.caution,
    entry.rebuild,
    entry.running,
  ]);
}
