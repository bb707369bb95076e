import { csvChunks } from '../../service/formats/csv/csv';
import { changeTable } from '../../service/formats/csv/tables';
import { alignByPath } from '../../service/history/changes/align';
import { changesIn } from '../../service/history/changes/changes';
import type { Visit } from '../../service/history/visits/visit-store';
import { excludeFromStored } from '../../service/index/scan/exclusions';
import type { EntryFilter } from '../../service/index/tree/traverse';
import { DirscopeError } from '../../shared/errors';
import { printable } from '../../shared/names';
import { absolutePath, pathBelow, pathFrom } from '../../shared/paths';
import type { Change } from '../../shared/query-results';
import { isBaselineNewer, visitAt } from '../../shared/visits';
import { openVisitStore } from '../data-folder';
import { measureOf, type ScanFlags } from '../flags';
import { changeJson, jsonChunks } from '../json';
import { type Loaded, load, problemsOf, STANDARD_INPUT } from '../load';
import { escapeForOutput, print, reportProblems, warn } from '../output';
import { refuseOverwriting } from '../output-file';
import { noteMissingBlocks } from '../result';
import { changeLines, localTime } from '../table';

const DEFAULT_COUNT = 20;

interface DiffFlags extends ScanFlags {
  count?: number;
  csv?: boolean;
  /** Unix milliseconds. */
  since?: number;
}

/** The remembered visit for `--since`. */
async function visitSince(since: number, { tree, stored }: Loaded): Promise<Visit> {
  const visit = visitAt(await openVisitStore({ isReadOnly: true }).visitsOf(tree.rootPath), since);
  if (!visit) {
    const advice = stored
      ? 'Only folders have visits. Compare it with a snapshot instead.'
      : 'Open it in the app, or run "dirscope remember" on it.';
    throw new DirscopeError(
      'ENOENT',
      `No visit to ${printable(tree.rootPath)} is remembered. ${advice}`,
    );
  }

  if (visit.takenAt > since)
    warn(`No visit is that old. The oldest is from ${localTime(visit.takenAt)}.`);
  return visit;
}

async function loadBoth(
  first: string,
  second: string | undefined,
  flags: DiffFlags,
): Promise<[before: Loaded, after: Loaded]> {
  if ((second === undefined) === (flags.since === undefined)) {
    throw new DirscopeError('EINVAL', 'Name an old and a new source, or one folder with --since.');
  }
  if (first === STANDARD_INPUT && second === STANDARD_INPUT) {
    throw new DirscopeError('EINVAL', 'Only one of the two can come from standard input.');
  }
  if (second !== undefined) return [await load(first, flags), await load(second, flags)];
  if (flags.sudo)
    throw new DirscopeError(
      'EINVAL',
      'Visits have only what you may read, so all else would show as growth. With --sudo, compare with a snapshot.',
    );

  const after = await load(first, flags);
  if (after.scan?.root.link?.isCoarse)
    throw new DirscopeError('ENOTSUP', 'What du tells is too rough to compare with a visit.');
  const visit = await visitSince(flags.since ?? 0, after);

  // The visit may have been to a folder above. Exclusions and errors count only below this root.
  const before = await load(visit.path, { ...flags, exclude: [], timeout: undefined });
  if (after.exclusions) await excludeFromStored(before.tree, after.exclusions, visit.below);
  const problems = problemsOf(before.tree).filter(
    ({ path }) => pathBelow(after.tree.rootPath, path) !== undefined,
  );
  return [{ ...before, problems }, after];
}

function sinceLine({ stored }: Loaded, { since }: DiffFlags): string[] {
  return since === undefined ? [] : [`Since ${localTime(stored?.takenAt ?? null)}\n`];
}

/** A folder on disk is as of now. */
function warnIfReversed(before: Loaded, after: Loaded): void {
  if (!after.stored) return;

  const [beforeAt, afterAt] = [
    before.stored ? before.stored.takenAt : Date.now(),
    after.stored.takenAt,
  ];
  if (!isBaselineNewer(beforeAt, afterAt)) return;
  warn(
    `The first source (${localTime(beforeAt)}) is newer than the second (${localTime(afterAt)}), ` +
      'so what has grown shows as having shrunk. Name the older one first.',
  );
}

export async function diff(
  first: string,
  second: string | undefined,
  flags: DiffFlags,
): Promise<void> {
  const [before, after] = await loadBoth(first, second, flags);
  await refuseOverwriting(undefined, [before, after]);
  const measure = measureOf(flags);
  const problems = [...before.problems, ...after.problems];
  const filter: EntryFilter | undefined =
    after.filter && ((ref) => Boolean(before.filter?.(ref) || after.filter?.(ref)));

  const baselineMap = await alignByPath(after.tree, before.tree);
  const count = flags.count ?? (flags.csv ? undefined : DEFAULT_COUNT);
  const found = await changesIn(baselineMap, baselineMap.anchor, {
    measure,
    count,
    filter,
    isNet: !flags.json && !flags.csv,
  });

  // The folder that both sides have may lie below the new root. It is the root of the report.
  const commonPath = found.root.path;
  const rootPath = absolutePath(after.tree.rootPath, commonPath);
  const belowCommon = ({ path, movedFrom, movedTo, ...change }: Change): Change => ({
    ...change,
    path: pathFrom(commonPath, path),
    movedFrom: movedFrom && pathFrom(commonPath, movedFrom),
    movedTo: movedTo && pathFrom(commonPath, movedTo),
  });
  const root = belowCommon(found.root);
  const changes = found.changes.map(belowCommon);

  if (flags.json)
    await print(
      jsonChunks(changeJson(rootPath, root), changes, (one) => changeJson(rootPath, one), problems),
    );
  else if (flags.csv)
    await print(csvChunks(changeTable(rootPath, changes), { escape: escapeForOutput() }));
  else await print([...sinceLine(before, flags), ...changeLines(rootPath, root, changes, measure)]);

  if (!flags.json && !flags.csv && flags.count === undefined && found.total > changes.length)
    warn(
      `These are the largest ${changes.length} of ${found.total} changes. -n ${found.total} lists all.`,
    );
  warnIfReversed(before, after);
  noteMissingBlocks(after.tree, flags);
  reportProblems(problems);
}
