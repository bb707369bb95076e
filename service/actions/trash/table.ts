/** The trash as a table. The columns are a promise to users: see docs/formats.md. */
import { escapeBadBytes } from '../../../shared/names';
import type { Cell, Table } from '../../formats/csv/csv';
import { contentsOf } from '../review/candidate';
import type { SurveyedItem } from '../survey/survey';
import { originOf } from './records';

export async function trashTable(items: readonly SurveyedItem[]): Promise<Table> {
  const rows: Cell[][] = [];
  for (const item of items) {
    const { size, allocated, files, folders } = contentsOf(item);
    const origin = escapeBadBytes((await originOf(item.absolute)) ?? '');
    rows.push([escapeBadBytes(item.absolute), origin, size, allocated, files, folders]);
  }
  return { header: 'path,origin,size_bytes,allocated_bytes,files,folders', rows };
}
