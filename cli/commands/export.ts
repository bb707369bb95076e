import { folderCsv } from '../../service/export/folder-csv';
import type { Chunks } from '../../service/export/write-file';
import { entriesBelow } from '../../service/query/traverse';
import { takenAtOf } from '../../service/source';
import { ncduChunks } from '../../service/stored/ncdu-writer';
import { ROOT } from '../../service/tree/ids';
import { DirscopeError } from '../../shared/errors';
import { decodeName, printable } from '../../shared/names';
import type { CsvSeparator } from '../../shared/requests';
import type { ScanFlags } from '../flags';
import { type Loaded, load } from '../load';
import { escapeForOutput } from '../output';
import { checkedOutput, writeOutput } from '../output-file';
import { printResult, printSummary } from '../result';

interface ExportFlags extends ScanFlags {
  output?: string;
  format: 'csv' | 'ncdu';
  depth?: number;
  separator?: CsvSeparator;
}

function* asNcdu(loaded: Loaded, isForTerminal: boolean): Generator<string | Buffer> {
  for (const chunk of ncduChunks(loaded.tree, ROOT, takenAtOf(loaded))) {
    yield isForTerminal ? decodeName(chunk).split('\n').map(printable).join('\n') : chunk;
  }
}

function chunksFor(loaded: Loaded, file: string | undefined, flags: ExportFlags): Chunks {
  const escapeText = file === undefined ? escapeForOutput() : undefined;
  if (flags.format === 'ncdu') return asNcdu(loaded, escapeText !== undefined);

  const { depth, separator } = flags;
  return folderCsv(loaded.tree, ROOT, {
    depth,
    separator,
    filter: loaded.filter,
    escape: escapeText,
  });
}

export async function exportSource(location: string, flags: ExportFlags): Promise<void> {
  const { format, depth, match, json } = flags;
  const file = await checkedOutput(flags.output);
  if (format === 'ncdu' && (depth !== undefined || match !== undefined)) {
    const message =
      'ncdu adds up totals from all entries, so --depth and --match cannot leave any out.';
    throw new DirscopeError('EINVAL', message);
  }

  const loaded = await load(location, flags, json ? 'targets' : 'entries');
  if (json && file === undefined && format === 'csv') {
    return printResult(
      loaded,
      entriesBelow(loaded.tree, ROOT, { depth, filter: loaded.filter }),
      flags,
    );
  }

  await writeOutput(file, chunksFor(loaded, file, flags));
  await printSummary(loaded, { ...flags, json: json && file !== undefined });
}
