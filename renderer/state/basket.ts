/** Entries that the user has collected for removal, from anywhere in the window. */
import { create } from 'zustand';
import type { Copy } from '../../shared/duplicates';
import type { Frees, RemovalKind } from '../../shared/freeing';
import { absolutePath, ancestorsOf, pathBelow } from '../../shared/paths';
import type { Identity, PickedEntry, Reason } from '../../shared/picks';
import { MAX_SELECTED } from '../../shared/requests';
import type { SuggestionGroup } from '../../shared/suggestions';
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
  /** The kind of line on which it was selected in Free Up. Absent for one from anywhere else. */
  line?: SuggestionGroup | 'copy';
}

interface StoredItem extends BasketItem {
  /** What the entry was when it went in. */
  identity: Promise<Identity | undefined>;
}

interface Basket {
  items: ReadonlyMap<string, StoredItem>;
  paths: ReadonlySet<string>;
  /** Those from Move elsewhere. The basket never sends them to the trash. */
  toMove: ReadonlySet<string>;
  /** All the others. */
  toRemove: ReadonlySet<string>;
  /** For those that went in as duplicates. */
  keepers: ReadonlyMap<string, string>;
}

function isToMove({ line }: BasketItem): boolean {
  return line === 'move';
}

function basketOf(items: readonly StoredItem[]): Basket {
  const pathsOf = (some: readonly StoredItem[]) => new Set(some.map(({ path }) => path));

  return {
    items: new Map(items.map((item) => [item.path, item])),
    paths: pathsOf(items),
    toMove: pathsOf(items.filter(isToMove)),
    toRemove: pathsOf(items.filter((item) => !isToMove(item))),
    keepers: new Map(items.flatMap(({ path, keeper }) => (keeper ? [[path, keeper]] : []))),
  };
}

export const useBasket = create<Basket>(() => basketOf([]));

/** What deleting the basket would free, once that has been measured. */
export const useBasketFrees = create<{ frees?: Frees }>(() => ({}));

interface Listed {
  copies: readonly Copy[];
  suggestions: ReadonlyMap<string, BasketItem>;
}

/** What Free Up lists. An entry that is picked there by key or by menu gets the checks of a ticked one. */
export const useListed = create<Listed>(() => ({ copies: [], suggestions: new Map() }));

function itemsInBasket(): StoredItem[] {
  return [...useBasket.getState().items.values()];
}

/** For a notice that the basket is full, which is over once something has left it. */
function whileBasketKeepsAll(): Cause {
  const { size } = useBasket.getState().paths;
  return whileState(useBasket, ({ paths }) => paths.size >= size);
}

export function takeFromBasket(paths: Iterable<string>): void {
  const taken = new Set(paths);
  useBasket.setState(basketOf(itemsInBasket().filter(({ path }) => !taken.has(path))));
}

/**
 * An entry that is in the basket already gains the keeper or the reason, and keeps what it had. One
 * that changes between moving and removal starts afresh.
 */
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
  for (const [index, item] of added.entries()) {
    const { path, keeper, reason, line } = item;
    const stored = items.get(path);
    const before = stored && line && isToMove(stored) !== isToMove(item) ? undefined : stored;
    items.set(path, {
      path,
      keeper: keeper ?? before?.keeper,
      reason: reason ?? before?.reason,
      line: line ?? before?.line,
      identity: before?.identity ?? identities.then((all) => all?.[index] ?? undefined),
    });
  }
  useBasket.setState(basketOf([...items.values()]));
}

/** For a Select All. Adds the first so many as there is room for, and says so if some are left over. */
export function fillBasket(items: readonly BasketItem[], hasMore = false): void {
  const room = MAX_SELECTED - useBasket.getState().paths.size;
  addToBasket(items.slice(0, room));
  if (items.length <= room && !hasMore) return;

  const { count } = currentFormats();
  const selected = count(useBasket.getState().paths.size);
  notify(
    `Selected ${selected} items, and there are more. The basket holds ${count(MAX_SELECTED)}: deal with these, then select the rest.`,
    'problem',
    undefined,
    whileBasketKeepsAll(),
  );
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
    const { suggestions } = useListed.getState();
    addToBasket(paths.map((path) => suggestions.get(path) ?? { path, reason }));
  }
}

/** A move takes the entries that were selected for one, if there are any. A removal takes only the others. */
export function picksInBasket(kind: RemovalKind): Promise<PickedEntry[]> {
  const takesMoves = kind === 'move' && useBasket.getState().toMove.size > 0;
  const items = itemsInBasket().filter((item) => isToMove(item) === takesMoves);

  return Promise.all(
    items.map(async ({ path, reason, identity }) => ({
      path,
      reason,
      identity: await identity,
    })),
  );
}

/** For a removal straight from the selection, which is on the screen and so needs no identities. */
export function picksOfSelection(paths: readonly string[]): PickedEntry[] {
  const { items } = useBasket.getState();
  const { suggestions } = useListed.getState();
  const reason = reasonForSelection();
  return paths.map((path) => ({
    path,
    reason: reason ?? (items.get(path) ?? suggestions.get(path))?.reason,
  }));
}

/**
 * Whether an entry was selected for a reason of its own, as an old installer is. It does not go as
 * a copy then, so an equal one may go too.
 */
export function hasOwnReason(path: string): boolean {
  const line = useBasket.getState().items.get(path)?.line;
  return line !== undefined && line !== 'copy';
}

/** The copies that a removal of these paths has to check against their keepers. */
export function copiesFor(paths: readonly string[]): Copy[] {
  const chosen = new Set(paths);
  const listed = useListed
    .getState()
    .copies.filter(({ path }) => chosen.has(path) && !hasOwnReason(path));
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
export function moveBasket(from: string, to: string | undefined, roots = [to]): void {
  function moved(path: string): string | undefined {
    const absolute = absolutePath(from, path);
    const isInRoot = roots.some((root) => root && pathBelow(root, absolute) !== undefined);
    return to && isInRoot ? pathBelow(to, absolute) : undefined;
  }

  const items = itemsInBasket().flatMap((item) => {
    const [path, keeper] = [moved(item.path), item.keeper && moved(item.keeper)];
    return path && (keeper || !item.keeper) ? [{ ...item, path, keeper }] : [];
  });
  useBasket.setState(basketOf(items));
}
