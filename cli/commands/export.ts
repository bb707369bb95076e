import { type Cell, csvChunks, type Table } from '../../service/formats/csv/csv';
import { folderCsv } from '../../service/formats/csv/folder-csv';
import {
  isReport,
  type ReportOptions,
  reportEntries,
  reportTable,
} from '../../service/formats/csv/report';
import { ncduChunks } from '../../service/formats/ncdu/writer';
import { takenAtOf } from '../../service/formats/open-source';
import type { Chunks } from '../../service/formats/output/write-file';
import { wholeFoldersAt } from '../../service/index/tree/chosen';
import { ROOT } from '../../service/index/tree/ids';
import { entriesBelow } from '../../service/index/tree/traverse';
import type { ExtraColumn } from '../../shared/csv-columns';
import type { SortColumn } from '../../shared/entry';
import { DirscopeError } from '../../shared/errors';
import { decodeName, printable } from '../../shared/names';
import type { CsvSeparator } from '../../shared/requests';
import { measureOf, type ScanFlags } from '../flags';
import type { Loaded } from '../load';
import { loadParts } from '../load-parts';
import { warnOfMisleadingEnding } from '../misleading-ending';
import { escapeForOutput } from '../output';
import { checkedOutput, refuseOverwriting, writeOutput } from '../output-file';
import { printParts, printSummary } from '../result';
import { contentsAmong, type Rooted } from '../roots';

interface ExportFlags extends ScanFlags {
  output?: string;
  format: 'csv' | 'ncdu';
  depth?: number;
  separator?: CsvSeparator;
  only?: ReportOptions['only'];
  sort?: SortColumn;
  columns?: ExtraColumn[];
}

function reportOptionsOf({ filter }: Loaded, flags: ExportFlags): ReportOptions {
  const { depth, separator, only, columns, sort: column } = flags;
  const sort = column && { column, descending: column !== 'name' };
  return { depth, separator, only, columns, sort, filter, measure: measureOf(flags) };
}

function* asNcdu(loaded: Loaded, isForTerminal: boolean): Generator<string | Buffer> {
  for (const chunk of ncduChunks(loaded.tree, ROOT, takenAtOf(loaded))) {
    yield isForTerminal ? decodeName(chunk).split('\n').map(printable).join('\n') : chunk;
  }
}

/** One table, with the rows of each tree in turn. */
function tableOf(parts: readonly Loaded[], flags: ExportFlags): Table {
  const tables = parts.map((part) => {
    const { tree } = part;
    const options = reportOptionsOf(part, flags);
    return reportTable(tree, ROOT, reportEntries({ tree }, ROOT, options), options);
  });

  function* rows(): Generator<readonly Cell[]> {
    for (const table of tables) yield* table.rows;
  }
  return tables.length === 1 ? tables[0] : { header: tables[0].header, rows: rows() };
}

function chunksFor(parts: readonly Loaded[], file: string | undefined, flags: ExportFlags): Chunks {
  const [first] = parts;
  const escapeText = file === undefined ? escapeForOutput() : undefined;
  if (flags.format === 'ncdu') return asNcdu(first, escapeText !== undefined);

  const options = { ...reportOptionsOf(first, flags), escape: escapeText };
  if (parts.length === 1 && !isReport(options)) return folderCsv(first.tree, ROOT, options);
  return csvChunks(tableOf(parts, flags), options);
}

/** JSON gives the roots apart from the entries. */
function* entriesFor(parts: readonly Loaded[], flags: ExportFlags): Generator<Rooted> {
  for (const part of parts) {
    const { tree } = part;
    const options = reportOptionsOf(part, flags);
    const lists = isReport(options)
      ? [reportEntries({ tree }, ROOT, options)]
      : wholeFoldersAt(tree).map((top) => entriesBelow(tree, top, options));
    for (const entries of lists) yield* contentsAmong(tree, entries);
  }
}

export async function exportSource(sources: string[], flags: ExportFlags): Promise<void> {
  const { format, depth, match, search, json } = flags;
  const file = await checkedOutput(flags.output);
  if (format === 'ncdu' && (depth !== undefined || (match ?? search) !== undefined)) {
    const message =
      'ncdu adds up totals from all entries, so --depth, --match and --search cannot leave any out.';
    throw new DirscopeError('EINVAL', message);
  }

  if (format === 'ncdu' && (flags.only || flags.sort || flags.columns)) {
    throw new DirscopeError('EINVAL', '--only, --sort and --columns are for CSV.');
  }

  const parts = await loadParts(sources, flags, json ? 'targets' : 'entries');
  if (format === 'ncdu' && parts.length > 1) {
    const message = 'An ncdu export has one root, so its sources must be folders on one machine.';
    throw new DirscopeError('EINVAL', message);
  }

  await refuseOverwriting(file, parts);
  if (json && file === undefined && format === 'csv')
    return printParts(parts, entriesFor(parts, flags), flags);

  await writeOutput(file, chunksFor(parts, file, flags));
  warnOfMisleadingEnding(file, format === 'csv' && flags.separator === '\t' ? 'tsv' : format);
  await printSummary(parts, { ...flags, json: json && file !== undefined });
}
