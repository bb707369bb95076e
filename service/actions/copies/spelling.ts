/** Where a file system ignores case, a renamed entry is still found under its old spelling. */
import { forFs, fs } from '../../../native/engine/fs';
import type { Copy } from '../../../shared/duplicates';
import { decodeName } from '../../../shared/names';
import { absolutePath, ancestorsOf, childPath, namesIn } from '../../../shared/paths';
import { foldCase } from '../../query/search/words';

/**
 * Gives each keeper that may lie in one of the removed paths the spelling that its folders list now.
 * Without that, `photos/a` would seem to stay while `Photos` goes.
 */
export async function withListedKeepers(
  rootPath: string,
  copies: readonly Copy[],
  removed: readonly string[],
): Promise<Copy[]> {
  const foldedRemoved = new Set(removed.map(foldCase));
  const listings = new Map<string, string[]>();

  async function listedName(folder: string, name: string): Promise<string> {
    const names =
      listings.get(folder) ??
      (await fs.promises.readdir(forFs(absolutePath(rootPath, folder)), 'buffer').then(
        (found) => found.map(decodeName),
        () => [],
      ));
    listings.set(folder, names);
    if (names.includes(name)) return name;
    return names.find((listed) => foldCase(listed) === foldCase(name)) ?? name;
  }

  const respelled: Copy[] = [];
  for (const { path, keeper } of copies) {
    const mayGo = [keeper, ...ancestorsOf(keeper)].some((one) => foldedRemoved.has(foldCase(one)));
    let listed = mayGo ? '' : keeper;
    for (const name of mayGo ? namesIn(keeper) : [])
      listed = childPath(listed, await listedName(listed, name));
    respelled.push({ path, keeper: listed });
  }
  return respelled;
}
