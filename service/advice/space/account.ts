/** "Where is the rest?": accounts for all of a volume's used space, starting from a scan. */
import { engine } from '../../../native/backends/chosen';
import { readFirmlinks } from '../../../native/engine/firmlinks';
import { fs } from '../../../native/engine/fs';
import type { Matcher } from '../../../native/engine/patterns';
import type { Problem } from '../../../shared/errors';
import { encodeName } from '../../../shared/names';
import { absolutePath } from '../../../shared/paths';
import type { SpaceAccount, SpaceDetail, SpaceKind, SpacePart } from '../../../shared/space';
import { Exclusions } from '../../index/scan/exclusions';
import type { ReadLimits } from '../../index/scan/read-trees';
import { ROOT } from '../../index/tree/ids';
import { isFinished, updateTotals } from '../../index/tree/totals';
import type { Tree } from '../../index/tree/tree';
import { problemsIn } from '../../query/problems';
import { deletedOpenFiles } from './open-files';
import { overheadOf } from './overhead';
import { causesOfRemainder } from './remainder';
import { trashesOnVolumeOf } from './trash-contents';
import { pathBelowOnVolume, type VolumeView, viewsOf } from './views';
import { volumeOf } from './volume';
import { VolumeTally } from './volume-tally';

const MAX_DETAILS = 100;
/** A mount usually covers an empty folder, which takes one block. That is not worth a line. */
const MAX_EMPTY_FOLDER_BYTES = 4096;

export interface AccountOptions extends ReadLimits {
  /** The scan's exclusions. Those without a slash also apply to the rest of the volume. */
  exclude: readonly string[];
  /** Look at nothing outside the root, as `dirscope serve` promises. */
  isConfined?: boolean;
}

function partOf(kind: SpaceKind, details: SpaceDetail[], incomplete: boolean): SpacePart {
  return {
    kind,
    bytes: details.reduce((sum, { bytes }) => sum + bytes, 0),
    incomplete: incomplete || undefined,
    details: details.sort((left, right) => right.bytes - left.bytes).slice(0, MAX_DETAILS),
  };
}

/** `counted` has the absolute paths of the folders that other parts cover. */
async function measureOutside(
  tally: VolumeTally,
  views: readonly VolumeView[],
  counted: readonly string[],
  isExcluded: Matcher | undefined,
): Promise<SpacePart> {
  const problemsBefore = tally.problems.length;
  const details: SpaceDetail[] = [];

  for (const { top, pathOf } of views) {
    const skipped = new Set(counted.map(pathOf));
    if (skipped.has('')) continue;

    const excludeFolders: Matcher = (name, path) =>
      skipped.has(path) || Boolean(isExcluded?.(name, path));
    details.push({
      path: top,
      bytes: await tally.addFromDisk({
        rootPath: top,
        path: '',
        excludeFolders,
        excludeFiles: isExcluded,
      }),
    });
  }
  return partOf('outside', details, tally.problems.length > problemsBefore);
}

async function measureTrash(tally: VolumeTally, trashes: readonly string[]): Promise<SpacePart> {
  const problemsBefore = tally.problems.length;
  const details: SpaceDetail[] = [];
  for (const path of trashes) {
    details.push({ path, bytes: await tally.addFromDisk({ rootPath: path, path: '' }) });
  }
  return partOf('trash', details, tally.problems.length > problemsBefore);
}

async function measureCovered(
  tally: VolumeTally,
  views: readonly VolumeView[],
  counted: readonly string[],
): Promise<SpacePart> {
  const details: SpaceDetail[] = [];
  let isIncomplete = false;

  for (const { top, covered, pathOf } of views.filter((view) => view.covered.length > 0)) {
    const descriptor = await engine().backend.freeing.openWithoutMounts(encodeName(top));
    isIncomplete ||= descriptor < 0;
    if (descriptor < 0) continue;

    // A bind mount can show a covered folder, which another part has then counted.
    const skipped = new Set(counted.map(pathOf));
    const excludeFolders: Matcher = (_name, path) => skipped.has(path);
    try {
      for (const path of covered.filter((one) => !skipped.has(one))) {
        const place = {
          rootPath: `/proc/self/fd/${descriptor}`,
          shownRoot: top,
          path,
          excludeFolders,
        };
        details.push({ path: absolutePath(top, path), bytes: await tally.addFromDisk(place) });
      }
    } finally {
      fs.closeSync(descriptor);
    }
  }

  const part = partOf('under-mount', details, isIncomplete);
  return { ...part, details: part.details?.filter(({ bytes }) => bytes > MAX_EMPTY_FOLDER_BYTES) };
}

/** Every part that has files in it. */
async function measureFiles(
  tree: Tree,
  top: string,
  tally: VolumeTally,
  { exclude, isConfined }: AccountOptions,
): Promise<SpacePart[]> {
  const { rootPath } = tree;
  const allTrashes = isConfined ? [] : await trashesOnVolumeOf(tree);
  const inRoot = allTrashes.flatMap((trash) => pathBelowOnVolume(rootPath, trash) ?? []);
  const isRootTrashed = allTrashes.some(
    (trash) => pathBelowOnVolume(trash, rootPath) !== undefined,
  );

  const skipped = new Set(isRootTrashed ? [ROOT] : inRoot.map((path) => tree.folderAt(path)));
  const scanned: SpacePart = {
    kind: 'scanned',
    bytes: await tally.addTree(tree, skipped),
    incomplete: !isFinished(tree, ROOT) || undefined,
  };
  if (isConfined) {
    const causes = ['This server does not look outside its folder.'];
    return [scanned, { kind: 'outside', bytes: 0, incomplete: true, causes }];
  }

  const views = viewsOf(top);
  const byName = new Exclusions(
    exclude.filter((glob) => !glob.includes('/')),
    top,
  ).matches;
  const counted = [rootPath, ...allTrashes, ...(readFirmlinks(rootPath.slice(1))?.outside ?? [])];
  const outside = await measureOutside(tally, views, counted, byName);
  const trash = await measureTrash(tally, allTrashes);
  const covered = await measureCovered(tally, views, counted);
  const deleted = await deletedOpenFiles(tally.devices);
  return [
    scanned,
    outside,
    trash,
    partOf('deleted-open', deleted, process.platform === 'linux' && process.getuid?.() !== 0),
    covered,
  ];
}

/** Takes the tree of a scan that has ended. It reads the rest of the volume, which can take long. */
export async function accountFor(tree: Tree, options: AccountOptions): Promise<SpaceAccount> {
  const { signal, deadline, threads, exclude } = options;
  const tally = new VolumeTally({ signal, deadline, threads });
  updateTotals(tree);
  const parts = await measureFiles(tree, (await volumeOf(tree.rootPath)).path, tally, options);

  const errors: Problem[] = problemsIn(tree)
    .map((problem) => ({ ...problem, path: absolutePath(tree.rootPath, problem.path) }))
    .concat(tally.problems);
  if (errors.length > 0) {
    parts.push({ kind: 'unreadable', bytes: 0, incomplete: true, count: errors.length });
  }

  // Measured last, so that it is as close in time to the parts as it can be.
  const volume = await volumeOf(tree.rootPath);
  parts.push(...(await overheadOf(volume)));

  const bytes = parts.reduce((rest, part) => rest - part.bytes, volume.used);
  const gaps = {
    isConfined: options.isConfined,
    hasExcluded: exclude.length > 0,
    hasIncomplete: parts.some((part) => part.incomplete),
  };
  parts.push({ kind: 'unexplained', bytes, causes: causesOfRemainder(bytes, volume, gaps) });
  return { volume, parts, errors };
}
