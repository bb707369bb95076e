import { uncountedMounts } from '../service/index/tree/mounts';
import type { Tree } from '../service/index/tree/tree';
import { reportsNoBlocks } from '../service/query/no-blocks';
import type { Entry } from '../shared/entry';
import { printable } from '../shared/names';
import { absolutePath } from '../shared/paths';
import { measureOf, type ScanFlags } from './flags';
import { entryJson, jsonChunks } from './json';
import type { Loaded } from './load';
import { formats, print, reportProblems, warn } from './output';
import { rootEntries, rootsJson, totalEntry } from './roots';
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

/** Prints the root and some of its entries, as JSON or as a table, and then what went wrong. */
export async function printResult(
  loaded: Loaded,
  entries: Iterable<Entry>,
  flags: ScanFlags,
): Promise<void> {
  const { tree, problems } = loaded;
  const root = totalEntry(tree);

  await print(
    flags.json
      ? jsonChunks(
          entryJson(tree.rootPath, root),
          entries,
          (entry) => entryJson(tree.rootPath, entry),
          problems,
          { more: rootsJson(loaded) },
        )
      : entryLines(tree.rootPath, root, [...entries], measureOf(flags), rootEntries(loaded)),
  );
  noteMissingBlocks(tree, flags);
  reportProblems(problems);
}

/** Ends a command whose result has gone elsewhere. With `--json`, it prints the root. */
export async function printSummary(loaded: Loaded, flags: ScanFlags): Promise<void> {
  if (flags.json) await printResult(loaded, [], flags);
  else reportProblems(loaded.problems);
}
