/** What the user has chosen about duplicates: what to search for, and which copy of each to keep. */
import { create } from 'zustand';
import type { Copy, Duplicate, DuplicateGroup } from '../../shared/duplicates';
import { isWithin, pathBelow } from '../../shared/paths';
import { service } from '../remote/connection';
import { addToBasket, takeFromBasket, useBasket } from './basket';
import { notify, report } from './notices';
import { showFailures } from './removal';
import { currentFormats } from './settings';
import { useSource } from './source';

export type KeeperRule = 'suggested' | 'oldest' | 'newest' | 'inside';

export interface DuplicatesState {
  minSize: number;
  looksInsideWholes: boolean;
  rule: KeeperRule;
  /** For the rule `inside`, as it was typed. */
  folder: string;
  /** The paths of keepers that were picked by hand. They come before the rule. */
  picked: ReadonlySet<string>;
  /** What the last search covered. */
  searched?: { sourceId?: string; root: string };
}

export const useDuplicates = create<DuplicatesState>(() => ({
  minSize: 0,
  looksInsideWholes: false,
  rule: 'suggested',
  folder: '',
  picked: new Set(),
}));

export async function findDuplicates(): Promise<void> {
  const { source, root } = useSource.getState();
  const { minSize, looksInsideWholes } = useDuplicates.getState();
  useDuplicates.setState({ picked: new Set(), searched: { sourceId: source?.id, root } });
  await service.findDuplicates({ root, minSize, looksInsideWholes }).catch(report);
}

/** A typed folder is absolute, or a path from the current root. */
function typedFolder(typed: string): string {
  const { source, root } = useSource.getState();
  const bare = typed.trim().replace(/[/\\]+$/, '');
  const below = pathBelow(source?.rootPath ?? '', bare);
  return below ?? [root, bare.replaceAll('\\', '/')].filter(Boolean).join('/');
}

/** Nothing if the rule is "inside a folder", and no copy lies there. The group is then left alone. */
export function keeperOf(
  { entries }: DuplicateGroup,
  { rule, folder, picked }: Pick<DuplicatesState, 'rule' | 'folder' | 'picked'>,
): Duplicate | undefined {
  const byHand = entries.find(({ path }) => picked.has(path));
  if (byHand) return byHand;
  if (rule === 'suggested') return entries[0];
  if (rule === 'inside') {
    return folder.trim()
      ? entries.find(({ path }) => isWithin(path, typedFolder(folder)))
      : undefined;
  }

  const ageOf = ({ modified }: Duplicate): number => (modified ?? 0) * (rule === 'oldest' ? -1 : 1);
  return entries.reduce((best, entry) => (ageOf(entry) > ageOf(best) ? entry : best));
}

/** Those that have data of their own. Removing a keeper's hard link or reflink frees nothing. */
export function copiesIn(groups: readonly DuplicateGroup[]): Copy[] {
  return groups.flatMap((group) => {
    const keeper = keeperOf(group, useDuplicates.getState());
    if (!keeper) return [];

    const copies = group.entries.filter(({ storage }) => storage !== keeper.storage);
    return copies.map(({ path }) => ({ path, keeper: keeper.path }));
  });
}

/** Changes which are kept. New keepers leave the basket, and the copies in it get their new keepers. */
export function changeKeepers(
  groups: readonly DuplicateGroup[],
  change: Partial<Pick<DuplicatesState, 'rule' | 'folder' | 'picked'>>,
): void {
  useDuplicates.setState(change);

  const { keepers } = useBasket.getState();
  const ticked = copiesIn(groups).filter(({ path }) => keepers.has(path));
  const paths = groups.flatMap(({ entries }) => entries.map(({ path }) => path));
  takeFromBasket(paths.filter((path) => keepers.has(path)));
  addToBasket(ticked);
}

export function pickKeeper(group: DuplicateGroup, path: string): void {
  const picked = new Set(useDuplicates.getState().picked);
  for (const entry of group.entries) picked.delete(entry.path);
  changeKeepers([group], { picked: picked.add(path) });
}

export async function shareBlocks(copies: Copy[]): Promise<void> {
  const outcome = await service.shareBlocks({ copies }).catch(report);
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
