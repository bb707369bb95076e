/** All that could go from a folder, in three groups, from one pass over the index. */
import type { Listing } from '../../../shared/batch';
import type { Measure } from '../../../shared/entry';
import { absolutePath } from '../../../shared/paths';
import { ON_NEXT_USE, type Rebuildable } from '../../../shared/rebuildable';
import {
  SUGGESTION_GROUPS,
  type Suggestion,
  type Suggestions,
  type ToolSpace,
} from '../../../shared/suggestions';
import { DAY } from '../../../shared/visits';
import { toEntry } from '../../index/tree/entries';
import { State } from '../../index/tree/folder-table';
import type { FolderId } from '../../index/tree/ids';
import { updateTotals } from '../../index/tree/totals';
import { visitFolders } from '../../index/tree/traverse';
import type { Tree } from '../../index/tree/tree';
import { inSlices, sortInSteps } from '../../jobs/steps';
import { RunningPrograms } from '../processes';
import { largestFirst, type Matches, noteMatch, offeredAmong } from '../rebuildable/find';
import { LocalFiles } from '../rebuildable/local-files';
import type { RuleMatch } from '../rebuildable/match';
import { type Program, withProgram } from '../rebuildable/programs';
import { describeAge } from './age';
import { type ArchivePair, FileSearch } from './files';
import { isWorthALine, toolSpaceAround, toolSpaceOf, toolSpacesOutside } from './tools';
import { totalsOf } from './totals';
import { UnpackedCheck } from './unpacked';

/** How much of the archives is read for the list. The review reads further. */
const ARCHIVE_BYTES = 32 * 2 ** 20;
/** A project's age is worth saying from here on. */
const IDLE_MS = 30 * DAY;

interface Options {
  measure: Measure;
  signal?: AbortSignal;
  maxPerGroup?: number;
  /** Look at nothing outside the root, nor at what is running. */
  isConfined?: boolean;
}

function whyRebuildable({ lastWorkedOn }: Rebuildable, { rule, program }: RuleMatch): string {
  if (rule.why) return withProgram(rule.why, program);
  if (rule.cacheIn) return 'What it holds is downloaded or built again when it is next needed.';
  if (rule.rebuild === ON_NEXT_USE) return 'The project’s tools make it again when they next run.';

  const why = 'It comes back when you next install or build this project.';
  const ageMs = Date.now() - (lastWorkedOn ?? Date.now());
  return ageMs < IDLE_MS ? why : `${why} The project has not changed for ${describeAge(ageMs)}.`;
}

async function rebuildables(
  tree: Tree,
  matches: Matches,
  { signal, isConfined }: Options,
): Promise<Suggestion[]> {
  // Windows is slow to list its processes, so that goes on while the folders are judged.
  const programs = new RunningPrograms();
  const running = new Map<Program | undefined, Promise<boolean>>();
  for (const { program } of matches.values())
    if (program && !isConfined) running.set(program, programs.has(program));

  const found: Suggestion[] = [];
  for (const [folder, offered] of await offeredAmong(tree, matches, signal)) {
    if (offered.size === 0) continue;

    const match = matches.get(folder) as RuleMatch;
    const { evidence, lastWorkedOn, rebuild, ...entry } = offered;
    found.push({
      ...entry,
      group: entry.caution ? 'check' : 'safe',
      why: whyRebuildable(offered, match),
      rebuild: rebuild === ON_NEXT_USE ? undefined : rebuild,
      running: match.program && (await running.get(match.program)) ? match.program.name : undefined,
      reason: { kind: 'rebuildable' },
    });
  }
  return found;
}

async function unpackedArchives(
  tree: Tree,
  pairs: readonly ArchivePair[],
  signal?: AbortSignal,
): Promise<Suggestion[]> {
  const check = new UnpackedCheck(new LocalFiles(tree), ARCHIVE_BYTES, signal);
  const sizeOf = ({ archive }: ArchivePair): number => archive.batch.sizes[archive.at];
  const found: Suggestion[] = [];

  // Smallest first, so that one large archive does not use up the reading for all.
  for (const { archive, folder } of [...pairs].sort(
    (left, right) => sizeOf(left) - sizeOf(right),
  )) {
    if (tree.has(folder, State.Removed)) continue;

    const entry = toEntry(tree, archive);
    const absolute = absolutePath(tree.rootPath, entry.path);
    const comparison = await check.compare({ ...entry, absolute }, tree, folder);
    if ('objection' in comparison) continue;

    const details = {
      group: 'check',
      rule: 'unpacked-archive',
      label: 'Unpacked archive',
    } as const;
    found.push({ ...entry, ...details, ...comparison, reason: { kind: 'unpacked' } });
  }
  return found;
}

export async function findSuggestions(
  tree: Tree,
  root: FolderId,
  options: Options,
): Promise<Suggestions> {
  const { measure, signal, maxPerGroup, isConfined } = options;
  updateTotals(tree);

  const matches: Matches = new Map();
  const files = new FileSearch(tree, root);
  const tools: ToolSpace[] = [];

  function visit(folder: FolderId, listing: Listing): boolean {
    if (tree.has(folder, State.Removed) || files.hasTaken(folder)) return false;

    if (tree.isPartial(folder)) return true;

    const isSearched = folder === root || tree.isChosen(folder);
    const toolSpace = isSearched ? toolSpaceAround(tree, folder) : toolSpaceOf(tree, folder);
    if (toolSpace) {
      tools.push(toolSpace);
    } else if (noteMatch(tree, folder, root, matches)) {
      files.lookIn(folder, listing);
      return true;
    } else if (!matches.has(folder)) {
      // This is an installed program. It may keep its downloads at its top, as conda does.
      tools.push(
        ...Array.from(tree.subfoldersOf(folder)).flatMap((one) => toolSpaceOf(tree, one) ?? []),
      );
    }
    return false;
  }
  await visitFolders(tree, root, visit, signal);

  // A folder that is offered itself cannot stand in for its archive.
  const pairs = files.archives.filter(({ folder }) => !matches.has(folder));
  const [folders, archives, outside] = await Promise.all([
    rebuildables(tree, matches, options),
    unpackedArchives(tree, pairs, signal),
    isConfined ? [] : toolSpacesOutside(absolutePath(tree.rootPath, tree.pathOf(root))),
  ]);
  for (const archive of archives) files.found.set(archive.path, archive);

  const sorted = await inSlices(
    sortInSteps([...folders, ...files.found.values()], largestFirst(measure)),
    signal,
  );
  const groups = SUGGESTION_GROUPS.map((group) => sorted.filter((entry) => entry.group === group));
  return {
    entries: groups.flatMap((entries) => entries.slice(0, maxPerGroup)),
    totals: await inSlices(totalsOf(tree, groups.flat()), signal),
    tools: [...tools.filter(isWorthALine), ...outside].sort(
      (left, right) => (right.bytes?.[measure] ?? 0) - (left.bytes?.[measure] ?? 0),
    ),
  };
}
