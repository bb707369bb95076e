import { uncountedMounts } from '../service/index/tree/mounts';
import type { Tree } from '../service/index/tree/tree';
import { reportsNoBlocks } from '../service/query/no-blocks';
import type { Entry } from '../shared/entry';
import { printable } from '../shared/names';
import { absolutePath } from '../shared/paths';
import { measureOf, type ScanFlags } from './flags';
import { jsonChunks } from './json';
import type { Loaded } from './load';
import { formats, print, reportProblems, warn } from './output';
import { contentsAmong, type Rooted, rootedJson, rootsOf, sumOfParts } from './roots';
import { entryLines } from './table';

const MAX_MOUNTS_NAMED = 10;

/** Says why every size on disk is 0, where that is so. The exit status stays as it is. */
export function noteMissingBlocks(tree: Tree, flags: ScanFlags): void {
  if (measureOf(flags) === 'size' || !reportsNoBlocks(tree)) return;
  warn(
    'Every size on disk is 0, because no blocks are reported for these files, as on phones and some FUSE mounts. Add --apparent to see their apparent sizes.',
  );
}

/** Names the mounts that the totals leave out, for a result that has no line for them. */
export function noteUncountedMounts(tree: Tree): void {
  const paths = uncountedMounts(tree).map((mount) =>
    absolutePath(tree.rootPath, tree.pathOf(mount)),
  );
  if (paths.length === 0) return;

  const named = paths.sort().slice(0, MAX_MOUNTS_NAMED).map(printable).join(', ');
  const rest = paths.length - MAX_MOUNTS_NAMED;
  const more = rest > 0 ? ` and ${formats.count(rest)} more` : '';
  const advice = tree.isStored ? '' : ' Add --cross-mounts to count what is mounted.';
  warn(`The totals leave out ${formats.counted(paths.length, 'mount')}: ${named}${more}.${advice}`);
}

/** Prints the roots and some of their entries, as JSON or as a table, and then what went wrong. */
export async function printParts(
  parts: readonly Loaded[],
  entries: Iterable<Rooted>,
  flags: ScanFlags,
): Promise<void> {
  const [total, roots] = [sumOfParts(parts), rootsOf(parts)];
  const problems = parts.flatMap((part) => part.problems);
  const more = { roots: roots?.map(rootedJson) };

  await print(
    flags.json
      ? jsonChunks(rootedJson(total), entries, rootedJson, problems, { more })
      : entryLines(total, [...entries], measureOf(flags), roots),
  );
  for (const { tree } of parts) noteMissingBlocks(tree, flags);
  reportProblems(problems);
}

/** As `printParts`, for one source. */
export function printResult(
  loaded: Loaded,
  entries: Iterable<Entry>,
  flags: ScanFlags,
): Promise<void> {
  return printParts([loaded], contentsAmong(loaded.tree, entries), flags);
}

/** Ends a command whose result has gone elsewhere. With `--json`, it prints the root. */
export async function printSummary(parts: readonly Loaded[], flags: ScanFlags): Promise<void> {
  if (flags.json) await printParts(parts, [], flags);
  else reportProblems(parts.flatMap((part) => part.problems));
}
