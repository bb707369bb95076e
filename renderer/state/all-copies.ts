/** The buttons that act on all duplicates, also on those that the list does not show. */
import type { Copy, DuplicateGroup } from '../../shared/duplicates';
import { MAX_SELECTED } from '../../shared/requests';
import { service } from '../remote/connection';
import { addToBasket, takeFromBasket, useBasket, whileBasketKeepsAll } from './basket';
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

interface Fetched {
  groups: DuplicateGroup[];
  copies: Copy[];
  /** No group and no entry has been left out. */
  isWhole: boolean;
}

/** What Tick All Copies has put in the basket. */
const tickedAtOnce = new Set<string>();

/** Fetches groups until there are no more, or they have more copies than one request can act on. */
async function fetchCopies(): Promise<Fetched> {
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

/** Ticks as many as the basket holds. It takes out any keeper that has come in from elsewhere. */
export async function tickAllCopies(): Promise<void> {
  const { groups, copies, isWhole } = await fetchCopies();
  changeKeepers(groups, {});

  const { paths } = useBasket.getState();
  const unticked = copies.filter(({ path }) => !paths.has(path));
  const added = unticked.slice(0, MAX_SELECTED - paths.size);
  addToBasket(added);
  for (const { path } of added) tickedAtOnce.add(path);
  if (isWhole && added.length === unticked.length) return;

  const { count, counted } = currentFormats();
  const ticked = counted(copies.length - unticked.length + added.length, 'copy', 'copies');
  notify(
    `Ticked ${ticked}, and there are more. The basket holds ${count(MAX_SELECTED)} items: remove these, then tick the rest.`,
    'problem',
    undefined,
    whileBasketKeepsAll(),
  );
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
  const unseen = [...useBasket.getState().keepers]
    .filter(([path, keeper]) => tickedAtOnce.has(path) && !shown.has(path) && !shown.has(keeper))
    .map(([path]) => path);

  takeFromBasket(unseen);
  changeKeepers(groups, change);
  if (unseen.length === 0) return;

  const copies = currentFormats().counted(unseen.length, 'copy', 'copies');
  notify(`Unticked ${copies} in groups that are not shown. Tick All Copies goes by the new rule.`);
}
