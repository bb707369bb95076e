/** What the user has chosen about duplicates: what to search for, and which copy of each to keep. */
import { create } from 'zustand';
import type { Copy, Duplicate, DuplicateGroup, DuplicatesProgress } from '../../shared/duplicates';
import { childPath, isWithin, parentPath, pathBelow, pathFrom } from '../../shared/paths';
import { service } from '../remote/connection';
import { addToBasket, hasOwnReason, takeFromBasket, useBasket } from './basket';
import { notify, report } from './notices';
import { noteChange, showFailures, useRemoval } from './removal';
import { currentFormats, useSettings } from './settings';
import { useSource } from './source';

export type KeeperRule = 'suggested' | 'oldest' | 'newest' | 'inside';

export interface DuplicatesState {
  minSize: number;
  looksInsideProtected: boolean;
  rule: KeeperRule;
  /** For the rule `inside`, as it was typed. */
  folder: string;
  /** The paths of keepers that were picked by hand. They come before the rule. */
  picked: ReadonlySet<string>;
  /** What the last search covered. */
  searched?: { sourceId?: string; root: string; minSize: number; restoreCount: number };
}

export const useDuplicates = create<DuplicatesState>(() => ({
  minSize: 1_000_000,
  looksInsideProtected: false,
  rule: 'suggested',
  folder: '',
  picked: new Set(),
}));

export async function findDuplicates(): Promise<void> {
  const { source, root } = useSource.getState();
  const { minSize, looksInsideProtected } = useDuplicates.getState();
  const { restoreCount } = useRemoval.getState();
  useDuplicates.setState({
    picked: new Set(),
    searched: { sourceId: source?.id, root, minSize, restoreCount },
  });
  await service.findDuplicates({ root, minSize, looksInsideProtected }).catch(report);
}

const NOT_BEGUN: DuplicatesProgress = { phase: 'waiting', fraction: 0, version: 0 };

/** The progress of the search that was started for the current root, if there is one. */
export function useSearchProgress(): DuplicatesProgress | undefined {
  const searched = useDuplicates((state) => state.searched);
  return useSource(({ source, root, status }) =>
    searched?.sourceId === source?.id && searched?.root === root
      ? (status?.duplicates ?? NOT_BEGUN)
      : undefined,
  );
}

/**
 * Starts a search that the user has not asked for, if there has been none and it would read only a
 * local disk. Returns a function that ends it, after which the next call starts it again.
 */
export function searchUnasked(): () => void {
  const { source, root } = useSource.getState();
  let isWanted = true;
  let running: DuplicatesState['searched'];

  async function start(): Promise<void> {
    const isCheap = !useSettings.getState().crossMounts && (await service.isOnLocalDisk({ root }));
    const { searched } = useDuplicates.getState();
    const isKnown = searched?.sourceId === source?.id && searched?.root === root;
    if (!isCheap || !isWanted || isKnown) return;

    const search = findDuplicates();
    running = useDuplicates.getState().searched;
    await search;
    running = undefined;
  }
  start().catch(report);

  return () => {
    isWanted = false;
    if (!running || running !== useDuplicates.getState().searched) return;

    useDuplicates.setState({ searched: undefined });
    // A source that has been closed has ended its search itself.
    if (useSource.getState().source === source) service.stopDuplicates().catch(report);
  };
}

/** A search drops the copies that go, and does not find them again when they are put back. */
export function useIsSearchOutdated(): boolean {
  const searched = useDuplicates((state) => state.searched);
  return useRemoval(({ restoreCount }) => restoreCount > (searched?.restoreCount ?? restoreCount));
}

/** A typed folder is absolute, or a path from the current root. */
function isInside(path: string, typed: string): boolean {
  const { source, root } = useSource.getState();
  const bare = typed.trim().replace(/[/\\]+$/, '');
  const below = pathBelow(source?.rootPath ?? '', bare);
  return bare !== '' && isWithin(path, below ?? childPath(root, bare.replaceAll('\\', '/')));
}

/** Nothing if the rule is "inside a folder", and no copy lies there. The group is then left alone. */
export function keeperOf(
  { entries }: DuplicateGroup,
  { rule, folder, picked }: Pick<DuplicatesState, 'rule' | 'folder' | 'picked'>,
): Duplicate | undefined {
  const byHand = entries.find(({ path }) => picked.has(path));
  if (byHand) return byHand;
  if (rule === 'suggested') return entries[0];
  if (rule === 'inside') return entries.find(({ path }) => isInside(path, folder));

  const inUse = entries.find(({ isInUse }) => isInUse);
  if (inUse) return inUse;

  const ageOf = ({ modified }: Duplicate): number => (modified ?? 0) * (rule === 'oldest' ? -1 : 1);
  return entries.reduce((best, entry) => (ageOf(entry) > ageOf(best) ? entry : best));
}

/**
 * The service names an entry of a group of folders by its path in the suggested keeper. This gives it
 * its path in the folder that the user keeps.
 */
export function withChosenFolders(
  groups: readonly DuplicateGroup[],
  choices: Pick<DuplicatesState, 'rule' | 'folder' | 'picked'>,
): DuplicateGroup[] {
  const replaced = groups
    .map((group) => [group.entries[0], keeperOf(group, choices) ?? group.entries[0]])
    .filter(([suggested, chosen]) => suggested.type === 'directory' && suggested !== chosen);

  function moved(entry: Duplicate): Duplicate {
    const [from, to] =
      replaced.find(([{ path }]) => entry.isInUse && isWithin(parentPath(entry.path), path)) ?? [];
    return from && to
      ? { ...entry, path: childPath(to.path, pathFrom(from.path, entry.path)) }
      : entry;
  }
  return groups.map((group) =>
    replaced.length > 0 && group.entries.some(({ isInUse }) => isInUse)
      ? { ...group, entries: group.entries.map(moved) }
      : group,
  );
}

/** Those that have data of their own. Removing a keeper's hard link or reflink frees nothing. */
export function othersIn(group: DuplicateGroup): (Copy & { entry: Duplicate })[] {
  const keeper = keeperOf(group, useDuplicates.getState());
  const others = group.entries.filter(({ storage }) => keeper && storage !== keeper.storage);
  return others.map((entry) => ({ entry, path: entry.path, keeper: keeper?.path ?? '' }));
}

function liesInKeptFolder(path: string): boolean {
  const { rule, folder } = useDuplicates.getState();
  return rule === 'inside' && isInside(path, folder);
}

/** What a button for all copies acts on: none that is in use, or in the folder that is to be kept. */
export function copiesIn(groups: readonly DuplicateGroup[]): Copy[] {
  const isSpared = ({ isInUse, path }: Duplicate): boolean => isInUse || liesInKeptFolder(path);
  return groups.flatMap(othersIn).flatMap(({ entry, ...copy }) => (isSpared(entry) ? [] : [copy]));
}

/** Changes which are kept. Keepers leave the basket, and the copies in it get their new keepers. */
export function changeKeepers(
  groups: readonly DuplicateGroup[],
  change: Partial<Pick<DuplicatesState, 'rule' | 'folder' | 'picked'>>,
): void {
  useDuplicates.setState(change);

  const { toRemove, keepers } = useBasket.getState();
  const groupsByPath = new Map(
    groups.flatMap((group) => group.entries.map(({ path }) => [path, group])),
  );
  const ticked = groups.flatMap(othersIn).filter(({ path }) => toRemove.has(path));

  // A group that is cut may have copies in the basket that it does not list. Their keeper tells.
  const unlisted = [...keepers].filter(
    ([path, keeper]) => !groupsByPath.has(path) && groupsByPath.has(keeper),
  );
  const newKeepers = new Map(
    groups.map((group) => [group, keeperOf(group, useDuplicates.getState())?.path]),
  );
  const reassigned = unlisted.flatMap(([path, before]) => {
    const group = groupsByPath.get(before);
    const keeper = group && newKeepers.get(group);
    return keeper && !liesInKeptFolder(path) ? [{ path, keeper }] : [];
  });

  const staying = new Set([...ticked, ...reassigned].map(({ path }) => path));
  const affected = [...groupsByPath.keys(), ...unlisted.map(([path]) => path)];
  takeFromBasket(affected.filter((path) => toRemove.has(path) && !staying.has(path)));
  addToBasket([...ticked, ...reassigned]);
}

/** A copy that has come into the basket from another list gets its keeper, and so the same checks. */
export function giveKeepers(groups: readonly DuplicateGroup[]): void {
  const { paths, keepers } = useBasket.getState();
  const without = groups
    .flatMap(othersIn)
    .filter(({ path }) => paths.has(path) && !keepers.has(path) && !hasOwnReason(path));
  if (without.length > 0) addToBasket(without);
}

export function pickKeeper(group: DuplicateGroup, path: string): void {
  const picked = new Set(useDuplicates.getState().picked);
  for (const entry of group.entries) picked.delete(entry.path);
  changeKeepers([group], { picked: picked.add(path) });
}

export async function shareBlocks(copies: Copy[]): Promise<void> {
  const outcome = await service.shareBlocks({ copies }).catch(report);
  noteChange();
  if (!outcome) return;

  const { counted } = currentFormats();
  const summary = `Shared the blocks of ${counted(outcome.sharedCount, 'file')}. Every file is still there.`;
  if (outcome.failureCount === 0) {
    takeFromBasket(copies.map(({ path }) => path));
    notify(summary);
  } else {
    const title = `The blocks of ${counted(outcome.failureCount, 'file')} could not be shared`;
    showFailures({ ...outcome, title, summary, deletableCount: 0 });
  }
}
