/** Entries that the user has collected for removal, from anywhere in the window. */
import { create } from 'zustand';
import type { Frees } from '../../shared/freeing';
import { absolutePath, pathBelow } from '../../shared/paths';
import { MAX_SELECTED } from '../../shared/requests';
import { service } from '../remote/connection';
import { notify } from './notices';
import { currentFormats } from './settings';
import { useSource } from './source';

/** Paths from the root of the source. */
export const useBasket = create<{ paths: ReadonlySet<string> }>(() => ({ paths: new Set() }));

/** What deleting the basket would free, once that has been measured. */
export const useBasketFrees = create<{ frees?: Frees }>(() => ({}));

export function takeFromBasket(paths: Iterable<string>): void {
  const taken = new Set(paths);
  const kept = [...useBasket.getState().paths].filter((path) => !taken.has(path));
  useBasket.setState({ paths: new Set(kept) });
}

/** Adds the paths, or takes them out if they are all in already. */
export function toggleInBasket(paths: readonly string[]): void {
  const before = useBasket.getState().paths;
  const all = new Set([...before, ...paths]);

  if (paths.includes(useSource.getState().root)) {
    notify('The open folder itself cannot go in the basket.');
  } else if (all.size === before.size) {
    takeFromBasket(paths);
  } else if (all.size > MAX_SELECTED) {
    notify(`The basket holds at most ${currentFormats().count(MAX_SELECTED)} items.`);
  } else {
    useBasket.setState({ paths: all });
  }
}

/** Takes out what no longer exists, so that a new entry of the same name is not in the basket. */
export async function dropMissingFromBasket(): Promise<void> {
  const paths = [...useBasket.getState().paths];
  if (paths.length === 0) return;

  const present = new Set((await service.entries({ paths })).map((entry) => entry.path));
  if (present.size < paths.length) takeFromBasket(paths.filter((path) => !present.has(path)));
}

/** For a new source: keeps what lies in it too, as after going up a level. */
export function moveBasket(from: string, to: string | undefined): void {
  const moved = [...useBasket.getState().paths].flatMap(
    (path) => (to !== undefined && pathBelow(to, absolutePath(from, path))) || [],
  );
  useBasket.setState({ paths: new Set(moved) });
}
