import { resolve } from 'node:path';
import { csvChunks, entryTable } from '../../service/export/csv';
import { checkWritable } from '../../service/export/write-file';
import { entriesBelow, folderAndBelow } from '../../service/query/traverse';
import { ROOT } from '../../service/tree/tree';
import { escapeUnprintable } from '../../shared/names';
import type { CsvSeparator } from '../../shared/requests';
import { load, type ScanFlags } from '../load';
import { print, reportProblems, writeOutput } from '../output';
import { printResult } from '../result';

interface ExportFlags extends ScanFlags {
  output?: string;
  format: 'csv';
  depth?: number;
  separator?: CsvSeparator;
}

export async function exportSource(location: string, flags: ExportFlags): Promise<void> {
  const file = flags.output === '-' ? undefined : flags.output;
  if (file !== undefined) await checkWritable(resolve(file));

  const loaded = await load(location, flags);
  const { tree } = loaded;
  const selection = { depth: flags.depth };
  if (flags.json && file === undefined)
    return printResult(loaded, entriesBelow(tree, ROOT, selection), flags);

  const isForTerminal = file === undefined && process.stdout.isTTY;
  const chunks = csvChunks(entryTable(tree.rootPath, folderAndBelow(tree, ROOT, selection)), {
    separator: flags.separator,
    escape: isForTerminal ? escapeUnprintable : undefined,
  });
  await (file === undefined ? print(chunks) : writeOutput(file, chunks));

  if (flags.json) await printResult(loaded, [], flags);
  else reportProblems(loaded.problems);
}
