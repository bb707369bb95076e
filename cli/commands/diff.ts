import { BaselineMap } from '../../service/changes/baseline-map';
import { changesIn } from '../../service/changes/changes';
import { csvChunks } from '../../service/export/csv';
import { changeTable } from '../../service/export/tables';
import type { EntryFilter } from '../../service/query/traverse';
import { ROOT } from '../../service/tree/ids';
import { DirscopeError } from '../../shared/errors';
import { measureOf, type ScanFlags } from '../flags';
import { changeJson, jsonChunks } from '../json';
import { load, STANDARD_INPUT } from '../load';
import { escapeForOutput, print, reportProblems } from '../output';
import { changeLines } from '../table';

const DEFAULT_COUNT = 20;

interface DiffFlags extends ScanFlags {
  count?: number;
  csv?: boolean;
}

export async function diff(
  oldLocation: string,
  newLocation: string,
  flags: DiffFlags,
): Promise<void> {
  if (oldLocation === STANDARD_INPUT && newLocation === STANDARD_INPUT) {
    throw new DirscopeError('EINVAL', 'Only one of the two can come from standard input.');
  }

  const before = await load(oldLocation, flags);
  const after = await load(newLocation, flags);
  const { rootPath } = after.tree;
  const measure = measureOf(flags);
  const problems = [...before.problems, ...after.problems];
  const filter: EntryFilter | undefined =
    after.filter && ((ref) => Boolean(before.filter?.(ref) || after.filter?.(ref)));

  const baselineMap = new BaselineMap(after.tree, before.tree, ROOT, ROOT);
  const count = flags.count ?? (flags.csv ? undefined : DEFAULT_COUNT);
  const { root, changes } = await changesIn(baselineMap, ROOT, { measure, count, filter });

  if (flags.json)
    await print(jsonChunks(root, changes, (one) => changeJson(rootPath, one), problems));
  else if (flags.csv)
    await print(csvChunks(changeTable(rootPath, changes), { escape: escapeForOutput() }));
  else await print(changeLines(rootPath, root, changes, measure));
  reportProblems(problems);
}
