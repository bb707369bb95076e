import { findRebuildable } from '../../service/advice/rebuildable/find';
import { rebuildableTable } from '../../service/advice/tables';
import { csvChunks } from '../../service/formats/csv/csv';
import { isoTime } from '../../service/formats/csv/iso-time';
import { toEntry } from '../../service/index/tree/entries';
import { ROOT } from '../../service/index/tree/ids';
import type { Rebuildable } from '../../shared/rebuildable';
import { measureOf, type ScanFlags } from '../flags';
import { rebuildableLines } from '../free-up-table';
import { entryJson, jsonChunks } from '../json';
import { loadFolder } from '../load';
import { escapeForOutput, print, reportProblems } from '../output';

interface RebuildableFlags extends ScanFlags {
  csv?: boolean;
}

function rebuildableJson(rootPath: string, entry: Rebuildable): object {
  const { rule, evidence, rebuild, caution } = entry;
  const lastWorkedOn = isoTime(entry.lastWorkedOn) ?? null;
  return { ...entryJson(rootPath, entry), rule, evidence, rebuild, lastWorkedOn, caution };
}

export async function rebuildable(location: string, flags: RebuildableFlags): Promise<void> {
  const { tree, problems } = await loadFolder(location, flags, 'entries');
  const { rootPath } = tree;
  const measure = measureOf(flags);
  const entries = await findRebuildable(tree, ROOT, { measure });

  if (flags.json) {
    const root = entryJson(rootPath, toEntry(tree, tree.entryOf(ROOT)));
    await print(jsonChunks(root, entries, (entry) => rebuildableJson(rootPath, entry), problems));
  } else if (flags.csv) {
    await print(csvChunks(rebuildableTable(rootPath, entries), { escape: escapeForOutput() }));
  } else {
    await print(rebuildableLines(rootPath, entries, measure));
  }
  reportProblems(problems);
}
