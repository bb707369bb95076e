/** The buttons that act on all duplicates, also on those that the list does not show. */
import type { Copy, DuplicateGroup } from '../../shared/duplicates';
import { MAX_SELECTED } from '../../shared/requests';
import { service } from '../remote/connection';
import { type BasketItem, fillBasket, takeFromBasket, useBasket } from './basket';
import {
  changeKeepers,
  copiesIn,
  type DuplicatesState,
  shareBlocks,
  useDuplicates,
  withChosenFolders,
} from './duplicates';
import { notify } from './notices';
import { currentFormats } from './settings';

const GROUPS_PER_REQUEST = 250;

export interface AllCopies {
  groups: DuplicateGroup[];
  copies: Copy[];
  /** No group and no entry has been left out. */
  isWhole: boolean;
}

/** Fetches groups until there are no more, or they have more copies than one request can act on. */
export async function fetchCopies(): Promise<AllCopies> {
  const listed: DuplicateGroup[] = [];
  /** At least as many as there are copies in `listed`. */
  let mostCopies = 0;

  for (;;) {
    const found = await service.duplicates({
      start: listed.length,
      count: GROUPS_PER_REQUEST,
      entryCount: MAX_SELECTED + 1,
    });
    listed.push(...(found?.groups ?? []));

    mostCopies += found?.groups.reduce((sum, { entries }) => sum + entries.length - 1, 0) ?? 0;
    const isLast = !found?.groups.length || listed.length >= found.groupCount;
    if (!isLast && mostCopies <= MAX_SELECTED) continue;

    // Some of the entries may be spared, and then there is room for more.
    const groups = withChosenFolders(listed, useDuplicates.getState());
    const copies = copiesIn(groups);
    mostCopies = copies.length;
    if (!isLast && copies.length <= MAX_SELECTED) continue;

    const isWhole = isLast && groups.every(({ entries, count }) => entries.length === count);
    return { groups, copies, isWhole };
  }
}

export function basketItemOfCopy({ path, keeper }: Copy): BasketItem {
  return { path, keeper, line: 'copy' };
}

/** Selects as many as the basket holds. It takes out any keeper that has come in from elsewhere. */
export async function selectAllCopies(): Promise<void> {
  const { groups, copies, isWhole } = await fetchCopies();
  changeKeepers(groups, {});

  const { paths } = useBasket.getState();
  fillBasket(copies.filter(({ path }) => !paths.has(path)).map(basketItemOfCopy), !isWhole);
}

export async function shareAllBlocks(): Promise<void> {
  const { copies, isWhole } = await fetchCopies();
  await shareBlocks(copies.slice(0, MAX_SELECTED));
  if (isWhole && copies.length <= MAX_SELECTED) return;

  const most = currentFormats().count(MAX_SELECTED);
  notify(`At most ${most} copies are shared at once. Share again for the rest.`);
}

/** Takes the groups that show. A tick in any other group might now be on a keeper, so it is undone. */
export function changeRule(
  groups: readonly DuplicateGroup[],
  change: Partial<Pick<DuplicatesState, 'rule' | 'folder' | 'picked'>>,
): void {
  const shown = new Set(groups.flatMap(({ entries }) => entries.map(({ path }) => path)));
  const { items, keepers } = useBasket.getState();
  const unseen = [...keepers]
    .filter(([path, keeper]) => !shown.has(path) && !shown.has(keeper))
    .flatMap(([path]) => (items.get(path)?.line === 'copy' ? path : []));

  takeFromBasket(unseen);
  changeKeepers(groups, change);
  if (unseen.length === 0) return;

  const copies = currentFormats().counted(unseen.length, 'copy', 'copies');
  notify(
    `Deselected ${copies} in groups that are not shown. Select All Copies goes by the new rule.`,
  );
}
