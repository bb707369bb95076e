/** Duplicates and suggestions are found apart, so one file can be both. Here it counts only once. */
import type { Copy, DuplicateGroup } from '../../shared/duplicates';
import type { Measure } from '../../shared/entry';
import { ancestorsOf } from '../../shared/paths';
import type { Suggestion } from '../../shared/suggestions';

export interface CountedOnce {
  /** The copies that can go along with all the suggestions. */
  copies: Copy[];
  /** What those free, beyond what the suggestions have counted. */
  copyBytes: number;
  /** The suggestions to move that are copies, or lie in one. They need no room on another drive. */
  needlessMoves: Suggestion[];
}

function liesIn(paths: ReadonlySet<string>, path: string): boolean {
  return paths.has(path) || ancestorsOf(path).some((folder) => paths.has(folder));
}

function countStorages(entries: DuplicateGroup['entries']): number {
  return new Set(entries.map(({ storage }) => storage)).size;
}

export function countOnce(
  suggestions: readonly Suggestion[],
  duplicates: { groups: readonly DuplicateGroup[]; copies: readonly Copy[] },
  measure: Measure,
): CountedOnce {
  const toRemove = suggestions.filter(({ group }) => group !== 'move');
  const going = new Set(toRemove.map(({ path }) => path));

  // If the keeper is itself suggested, its copies are all that would be left.
  const copies = duplicates.copies.filter(
    ({ path, keeper }) => !liesIn(going, path) && !liesIn(going, keeper),
  );
  const copyPaths = new Set(copies.map(({ path }) => path));
  const isInCopy = ({ path }: Suggestion): boolean => liesIn(copyPaths, path);

  let copyBytes = 0;
  for (const { entries, frees } of duplicates.groups) {
    const taken = countStorages(entries.filter(({ path }) => copyPaths.has(path)));
    if (taken > 0) copyBytes += (frees.atMost * taken) / (countStorages(entries) - 1);
  }
  for (const suggestion of toRemove.filter(isInCopy)) copyBytes -= suggestion[measure];

  return {
    copies,
    copyBytes: Math.max(Math.round(copyBytes), 0),
    needlessMoves: suggestions.filter((one) => one.group === 'move' && isInCopy(one)),
  };
}
