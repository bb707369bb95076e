/** Entries that the user has collected for removal, from anywhere in the window. */
import { create } from 'zustand';
import type { Copy } from '../../shared/duplicates';
import type { Frees } from '../../shared/freeing';
import { absolutePath, ancestorsOf, pathBelow } from '../../shared/paths';
import { MAX_SELECTED } from '../../shared/requests';
import { service } from '../remote/connection';
import { notify } from './notices';
import { currentFormats } from './settings';
import { useSource } from './source';

/** Paths are from the root of the source. */
interface Basket {
  paths: ReadonlySet<string>;
  /** For those that went in as duplicates: the path of the copy that must stay. */
  keepers: ReadonlyMap<string, string>;
}

interface BasketItem {
  path: string;
  keeper?: string;
}

export const useBasket = create<Basket>(() => ({ paths: new Set(), keepers: new Map() }));

/** What deleting the basket would free, once that has been measured. */
export const useBasketFrees = create<{ frees?: Frees }>(() => ({}));

function itemsInBasket(): BasketItem[] {
  const { paths, keepers } = useBasket.getState();
  return Array.from(paths, (path) => ({ path, keeper: keepers.get(path) }));
}

function setBasket(items: readonly BasketItem[]): void {
  useBasket.setState({
    paths: new Set(items.map(({ path }) => path)),
    keepers: new Map(items.flatMap(({ path, keeper }) => (keeper ? [[path, keeper]] : []))),
  });
}

export function takeFromBasket(paths: Iterable<string>): void {
  const taken = new Set(paths);
  setBasket(itemsInBasket().filter(({ path }) => !taken.has(path)));
}

export function addToBasket(added: readonly BasketItem[]): void {
  const items = [...itemsInBasket(), ...added];
  if (new Set(items.map(({ path }) => path)).size <= MAX_SELECTED) setBasket(items);
  else notify(`The basket holds at most ${currentFormats().count(MAX_SELECTED)} items.`);
}

/** Adds the paths, or takes them out if they are all in already. */
export function toggleInBasket(paths: readonly string[]): void {
  const before = useBasket.getState().paths;

  if (paths.includes(useSource.getState().root)) {
    notify('The open folder itself cannot go in the basket.');
  } else if (paths.every((path) => before.has(path))) {
    takeFromBasket(paths);
  } else {
    addToBasket(paths.map((path) => ({ path })));
  }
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

/** Takes out what no longer exists, so that a new entry of the same name is not in the basket. */
export async function dropMissingFromBasket(): Promise<void> {
  const paths = [...useBasket.getState().paths];
  if (paths.length === 0) return;

  const present = new Set((await service.entries({ paths })).map((entry) => entry.path));
  if (present.size < paths.length) takeFromBasket(paths.filter((path) => !present.has(path)));
}

/** For a new source: keeps what lies in it too, as after going up a level. So must a copy's keeper. */
export function moveBasket(from: string, to: string | undefined): void {
  const moved = (path: string): string | undefined => to && pathBelow(to, absolutePath(from, path));

  setBasket(
    itemsInBasket().flatMap((item) => {
      const [path, keeper] = [moved(item.path), item.keeper && moved(item.keeper)];
      return path && (keeper || !item.keeper) ? [{ path, keeper }] : [];
    }),
  );
}
