import { csvChunks } from '../../service/formats/csv/csv';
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
import type { Entry, SortColumn } from '../../shared/entry';
import { DirscopeError } from '../../shared/errors';
import { decodeName, printable } from '../../shared/names';
import type { CsvSeparator } from '../../shared/requests';
import { measureOf, type ScanFlags } from '../flags';
import { type Loaded, load, locationOf } from '../load';
import { warnOfMisleadingEnding } from '../misleading-ending';
import { escapeForOutput } from '../output';
import { checkedOutput, refuseOverwriting, writeOutput } from '../output-file';
import { printResult, printSummary } from '../result';
import { contentsFilter } from '../roots';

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

function chunksFor(loaded: Loaded, file: string | undefined, flags: ExportFlags): Chunks {
  const escapeText = file === undefined ? escapeForOutput() : undefined;
  if (flags.format === 'ncdu') return asNcdu(loaded, escapeText !== undefined);

  const { tree } = loaded;
  const options = { ...reportOptionsOf(loaded, flags), escape: escapeText };
  if (!isReport(options)) return folderCsv(tree, ROOT, options);
  return csvChunks(
    reportTable(tree, ROOT, reportEntries({ tree }, ROOT, options), options),
    options,
  );
}

/** JSON gives the root apart from the entries. */
function* entriesFor({ tree }: Loaded, options: ReportOptions): Generator<Entry> {
  const lists = isReport(options)
    ? [reportEntries({ tree }, ROOT, options)]
    : wholeFoldersAt(tree).map((top) => entriesBelow(tree, top, options));
  const isContents = contentsFilter(tree);
  for (const entries of lists) for (const entry of entries) if (isContents(entry)) yield entry;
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

  const loaded = await load(locationOf(sources), flags, json ? 'targets' : 'entries');
  await refuseOverwriting(file, [loaded]);
  if (json && file === undefined && format === 'csv') {
    return printResult(loaded, entriesFor(loaded, reportOptionsOf(loaded, flags)), flags);
  }

  await writeOutput(file, chunksFor(loaded, file, flags));
  warnOfMisleadingEnding(file, format === 'csv' && flags.separator === '\t' ? 'tsv' : format);
  await printSummary(loaded, { ...flags, json: json && file !== undefined });
}
