/** Work on files' contents in a tree with several of Windows' drives. A backend's call stays below one root. */
import type { FileRange, RangeOperation, RangeResult } from '../../../native/engine/contents';
import { DirscopeError } from '../../../shared/errors';
import { printable } from '../../../shared/names';
import { ALL_DRIVES, absolutePath, namesIn, pathFrom } from '../../../shared/paths';

const driveOf = (path: string): string => namesIn(path)[0];

/** A copy goes only after it has been compared with its keeper, which needs both below one root. */
export function refuseAcrossDrives(
  rootPath: string,
  copies: readonly { path: string; keeper: string }[],
): void {
  const apart =
    rootPath === ALL_DRIVES && copies.find(({ path, keeper }) => driveOf(path) !== driveOf(keeper));
  if (!apart) return;

  const shown = printable(absolutePath(rootPath, apart.path));
  throw new DirscopeError(
    'ENOTSUP',
    `${shown} cannot be checked against the copy that stays, which is on another drive. To remove it without that check, select it in the tree.`,
  );
}

/** One result for each range, in their order. Paths are from `ALL_DRIVES`. */
export async function onEachDrive(
  operation: RangeOperation,
  ranges: readonly FileRange[],
  isBackground: boolean,
): Promise<RangeResult[]> {
  refuseAcrossDrives(
    ALL_DRIVES,
    ranges.map(({ path, otherPath = path }) => ({ path, keeper: otherPath })),
  );
  const results: RangeResult[] = [];

  for (const drive of new Set(ranges.map(({ path }) => driveOf(path)))) {
    const own = [...ranges.entries()].filter(([, { path }]) => driveOf(path) === drive);
    const fromDrive = own.map(([, range]) => ({
      ...range,
      path: pathFrom(drive, range.path),
      otherPath: range.otherPath && pathFrom(drive, range.otherPath),
    }));
    const answers = await operation(absolutePath(ALL_DRIVES, drive), fromDrive, isBackground);
    for (const [rank, [index]] of own.entries()) results[index] = answers[rank];
  }
  return results;
}
