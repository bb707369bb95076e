/** Foresees which of the links within moved items will no longer lead where they did. */
import { dirname, isAbsolute, join, resolve } from 'node:path';
import pLimit from 'p-limit';
import { forFs, fs } from '../../../native/engine/fs';
import { Type } from '../../../shared/batch';
import { segmentsOf } from '../../../shared/paths';
import { absoluteOf, entriesBottomUp, type PlacedEntry } from '../survey/chunks';
import { type Move, targetOf } from './move';
import { named } from './words';

const READS_AT_ONCE = 16;

/** Returns a function that gives a sentence for each kind of link that a move breaks. */
export function createLinkCheck(moves: readonly Move[]): (move: Move) => Promise<string[]> {
  const newPaths = new Map(moves.map(({ item, to }) => [item.absolute, to]));
  const limit = pLimit(READS_AT_ONCE);

  function afterMove(path: string): string {
    const item = segmentsOf(path).find((step) => newPaths.has(step.path))?.path;
    return item ? join(newPaths.get(item) as string, path.slice(item.length)) : path;
  }

  async function breakageOf(entry: PlacedEntry): Promise<'relative' | 'absolute' | undefined> {
    const link = absoluteOf(entry);
    const target = await targetOf(link);
    if (target === undefined) return undefined;

    const isStillRight =
      resolve(dirname(afterMove(link)), target) === afterMove(resolve(dirname(link), target));
    if (isStillRight) return undefined;

    const worksNow = await fs.promises.stat(forFs(link)).then(
      () => true,
      () => false,
    );
    if (!worksNow) return undefined;
    return isAbsolute(target) ? 'absolute' : 'relative';
  }

  return async ({ item }) => {
    const links: PlacedEntry[] = [];
    for (const entry of entriesBottomUp([item]))
      if (entry.batch.types[entry.at] === Type.Symlink) links.push(entry);

    const breakages = await Promise.all(links.map((link) => limit(breakageOf, link)));
    const [relative, absolute] = ['relative', 'absolute'].map((kind) =>
      links.filter((_, index) => breakages[index] === kind),
    );
    return [
      relative.length > 0 ? `Links that lead out of it will break: ${named(relative)}.` : [],
      absolute.length > 0
        ? `Links that name its old place will break, unless you leave a link behind: ${named(absolute)}.`
        : [],
    ].flat();
  };
}
