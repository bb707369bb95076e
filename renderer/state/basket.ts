/** Entries that the user has collected for removal, from anywhere in the window. */
import { create } from 'zustand';
import type { Copy } from '../../shared/duplicates';
import type { Frees } from '../../shared/freeing';
import { absolutePath, ancestorsOf, pathBelow } from '../../shared/paths';
import type { Identity, PickedEntry, Reason } from '../../shared/picks';
import { MAX_SELECTED } from '../../shared/requests';
import { readTypedSearch } from '../../shared/typed-search';
import { service } from '../remote/connection';
import { type Cause, notify, report, whileState } from './notices';
import { useSearch } from './search';
import { useSelection } from './selection';
import { currentFormats } from './settings';
import { useSource } from './source';

/** Paths are from the root of the source. */
export interface BasketItem {
  path: string;
  /** For a duplicate: the path of the copy that must stay. */
  keeper?: string;
  reason?: Reason;
}

interface StoredItem extends BasketItem {
  /** What the entry was when it went in. */
  identity: Promise<Identity | undefined>;
}

interface Basket {
  items: ReadonlyMap<string, StoredItem>;
  paths: ReadonlySet<string>;
  /** For those that went in as duplicates. */
  keepers: ReadonlyMap<string, string>;
}

function basketOf(items: readonly StoredItem[]): Basket {
  return {
    items: new Map(items.map((item) => [item.path, item])),
    paths: new Set(items.map(({ path }) => path)),
    keepers: new Map(items.flatMap(({ path, keeper }) => (keeper ? [[path, keeper]] : []))),
  };
}

export const useBasket = create<Basket>(() => basketOf([]));

/** What deleting the basket would free, once that has been measured. */
export const useBasketFrees = create<{ frees?: Frees }>(() => ({}));

function itemsInBasket(): StoredItem[] {
  return [...useBasket.getState().items.values()];
}

/** For a notice that the basket is full, which is over once something has left it. */
export function whileBasketKeepsAll(): Cause {
  const { size } = useBasket.getState().paths;
  return whileState(useBasket, ({ paths }) => paths.size >= size);
}

export function takeFromBasket(paths: Iterable<string>): void {
  const taken = new Set(paths);
  useBasket.setState(basketOf(itemsInBasket().filter(({ path }) => !taken.has(path))));
}

/** An entry that is in the basket already gains the keeper or the reason, and keeps what it had. */
export function addToBasket(added: readonly BasketItem[]): void {
  const items = new Map(useBasket.getState().items);
  const paths = added.map(({ path }) => path);
  if (new Set([...items.keys(), ...paths]).size > MAX_SELECTED) {
    notify(
      `The basket holds at most ${currentFormats().count(MAX_SELECTED)} items.`,
      'info',
      undefined,
      whileBasketKeepsAll(),
    );
    return;
  }

  const identities = service.identities({ paths }).catch(report);
  for (const [index, { path, keeper, reason }] of added.entries()) {
    const before = items.get(path);
    items.set(path, {
      path,
      keeper: keeper ?? before?.keeper,
      reason: reason ?? before?.reason,
      identity: before?.identity ?? identities.then((all) => all?.[index] ?? undefined),
    });
  }
  useBasket.setState(basketOf([...items.values()]));
}

/** Why the selection was offered, if it was made among the matches of a search. */
function reasonForSelection(): Reason | undefined {
  const { source, root } = useSource.getState();
  // Without the Files / Folders switch, which would fail every file in a folder.
  const { query } = readTypedSearch(useSearch.getState().text, 'both');
  if (!source || !query || useSelection.getState().isFromList) return undefined;
  return { kind: 'search', query, folder: absolutePath(source.rootPath, root) };
}

/** Adds the selected paths, or takes them out if they are all in already. */
export function toggleInBasket(paths: readonly string[]): void {
  const before = useBasket.getState().paths;

  if (paths.includes(useSource.getState().root)) {
    notify('The open folder itself cannot go in the basket.');
  } else if (paths.every((path) => before.has(path))) {
    takeFromBasket(paths);
  } else {
    const reason = reasonForSelection();
    addToBasket(paths.map((path) => ({ path, reason })));
  }
}

export function picksInBasket(): Promise<PickedEntry[]> {
  return Promise.all(
    itemsInBasket().map(async ({ path, reason, identity }) => ({
      path,
      reason,
      identity: await identity,
    })),
  );
}

/** For a removal straight from the selection, which is on the screen and so needs no identities. */
export function picksOfSelection(paths: readonly string[]): PickedEntry[] {
  const { items } = useBasket.getState();
  const reason = reasonForSelection();
  return paths.map((path) => ({ path, reason: reason ?? items.get(path)?.reason }));
}

/** The copies that the list of duplicates shows. They can also be removed straight from there. */
export const useListedCopies = create<{ copies: readonly Copy[] }>(() => ({ copies: [] }));

/** The copies that a removal of these paths has to check against their keepers. */
export function copiesFor(paths: readonly string[]): Copy[] {
  const chosen = new Set(paths);
  const listed = useListedCopies.getState().copies.filter(({ path }) => chosen.has(path));
  const keepers = new Map([
    ...listed.map(({ path, keeper }) => [path, keeper] as const),
    ...useBasket.getState().keepers,
  ]);

  const isRemoved = (path: string): boolean =>
    [path, ...ancestorsOf(path)].some((one) => chosen.has(one));
  return Array.from(keepers, ([path, keeper]) => ({ path, keeper })).filter(({ path }) =>
    isRemoved(path),
  );
}

/** The paths of the last review. What the user removes leaves the basket without a word. */
let reviewedPaths: ReadonlySet<string> = new Set();

export function noteReviewed(paths: readonly string[]): void {
  reviewedPaths = new Set(paths);
}

function wasRemovedByUser(path: string): boolean {
  return [path, ...ancestorsOf(path)].some((one) => reviewedPaths.has(one));
}

/** Takes out what no longer exists, so that a new entry of the same name is not in the basket. */
export async function dropMissingFromBasket(): Promise<void> {
  const paths = [...useBasket.getState().paths];
  if (paths.length === 0) return;

  const present = new Set((await service.entries({ paths })).map((entry) => entry.path));
  const missing = paths.filter(
    (path) => !present.has(path) && useBasket.getState().paths.has(path),
  );
  if (missing.length === 0) return;

  takeFromBasket(missing);
  const unexpected = missing.filter((path) => !wasRemovedByUser(path)).length;
  if (unexpected > 0)
    notify(
      `${currentFormats().counted(unexpected, 'item')} left the basket, having been moved or removed on the disk.`,
    );
}

/** For a new source: keeps what lies in it too, as after going up a level. So must a copy's keeper. */
export function moveBasket(from: string, to: string | undefined): void {
  const moved = (path: string): string | undefined => to && pathBelow(to, absolutePath(from, path));

  const items = itemsInBasket().flatMap((item) => {
    const [path, keeper] = [moved(item.path), item.keeper && moved(item.keeper)];
    return path && (keeper || !item.keeper) ? [{ ...item, path, keeper }] : [];
  });
  useBasket.setState(basketOf(items));
}
