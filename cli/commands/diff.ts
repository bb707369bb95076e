import { alignByPath } from '../../service/changes/align';
import { changesIn } from '../../service/changes/changes';
import { csvChunks } from '../../service/export/csv';
import { changeTable } from '../../service/export/tables';
import type { EntryFilter } from '../../service/query/traverse';
import { DirscopeError } from '../../shared/errors';
import { absolutePath } from '../../shared/paths';
import type { Change } from '../../shared/query-results';
import { measureOf, type ScanFlags } from '../flags';
import { changeJson, jsonChunks } from '../json';
import { load, STANDARD_INPUT } from '../load';
import { escapeForOutput, print, reportProblems } from '../output';
import { noteMissingBlocks } from '../result';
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
  const measure = measureOf(flags);
  const problems = [...before.problems, ...after.problems];
  const filter: EntryFilter | undefined =
    after.filter && ((ref) => Boolean(before.filter?.(ref) || after.filter?.(ref)));

  const baselineMap = await alignByPath(after.tree, before.tree);
  const count = flags.count ?? (flags.csv ? undefined : DEFAULT_COUNT);
  const found = await changesIn(baselineMap, baselineMap.anchor, { measure, count, filter });

  // The folder that both sides have may lie below the new root. It is the root of the report.
  const commonPath = found.root.path;
  const rootPath = absolutePath(after.tree.rootPath, commonPath);
  const belowCommon = (change: Change): Change =>
    commonPath === '' ? change : { ...change, path: change.path.slice(commonPath.length + 1) };
  const root = belowCommon(found.root);
  const changes = found.changes.map(belowCommon);

  if (flags.json)
    await print(
      jsonChunks(changeJson(rootPath, root), changes, (one) => changeJson(rootPath, one), problems),
    );
  else if (flags.csv)
    await print(csvChunks(changeTable(rootPath, changes), { escape: escapeForOutput() }));
  else await print(changeLines(rootPath, root, changes, measure));
  noteMissingBlocks(after.tree, flags);
  reportProblems(problems);
}
