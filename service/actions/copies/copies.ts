/** Pairs the entries of copies with those of their keepers. All paths here are from the root. */
import type { RangeOperation, RangeResult } from '../../../native/engine/contents';
import { type EntryAt, isFolderAt } from '../../../shared/batch';
import type { Copy } from '../../../shared/duplicates';
import { NO_ERROR } from '../../../shared/errors';
import { ancestorsOf, pathBelow } from '../../../shared/paths';
import { type RangeReader, rangesOf } from '../../advice/duplicates/range-reader';
import { absoluteOf, entriesBottomUp } from '../survey/chunks';
import type { SurveyedItem } from '../survey/survey';

/** An entry that is a copy or lies in one, and is not a folder. */
export interface CopiedEntry extends EntryAt {
  item: SurveyedItem;
  path: string;
  /** The entry that it should be equal to. */
  keeper: string;
}

export class Copies {
  private readonly keepers: ReadonlyMap<string, string>;

  constructor(
    readonly rootPath: string,
    readonly all: readonly Copy[],
  ) {
    this.keepers = new Map(all.map(({ path, keeper }) => [path, keeper]));
  }

  get size(): number {
    return this.keepers.size;
  }

  /** Whether the path itself was chosen as a copy, and not only a folder above it. */
  has(path: string): boolean {
    return this.keepers.has(path);
  }

  /** For a path that is a copy or lies in one: its counterpart in the keeper. */
  keeperOf(path: string): string | undefined {
    const copy = [path, ...ancestorsOf(path).reverse()].find((one) => this.keepers.has(one));
    return copy === undefined ? undefined : this.keepers.get(copy) + path.slice(copy.length);
  }

  keeperOfAbsolute(absolute: string): string | undefined {
    return this.keeperOf(pathBelow(this.rootPath, absolute) ?? '');
  }

  *entriesIn(items: readonly SurveyedItem[]): Generator<CopiedEntry> {
    for (const entry of entriesBottomUp(items)) {
      const { batch, at, item } = entry;
      if (isFolderAt(batch, at)) continue;

      const path = pathBelow(this.rootPath, absoluteOf(entry)) ?? '';
      const keeper = this.keeperOf(path);
      if (keeper !== undefined) yield { batch, at, item, path, keeper };
    }
  }
}

/** Sums up the results for the ranges of one file. */
function combined(results: readonly RangeResult[]): Pick<RangeResult, 'error' | 'version'> {
  const [{ version }] = results;
  const isSteady = results.every((result) => result.version === version && !result.isRecent);
  return {
    error: results.find(({ error }) => error)?.error ?? NO_ERROR,
    version: isSteady ? version : '',
  };
}

/**
 * Runs an operation on all of each file and its keeper, and gives a result for each file. Its
 * `version` is empty unless any later write would change it.
 */
export async function withKeepers(
  reader: RangeReader,
  operation: RangeOperation,
  files: readonly CopiedEntry[],
  onBytes?: (bytes: number) => void,
): Promise<Pick<RangeResult, 'error' | 'version'>[]> {
  const ranges = files.map((file) => rangesOf(file.path, file, file.keeper));
  const results = await reader.run(operation, ranges.flat(), onBytes);

  let next = 0;
  return ranges.map(({ length }) => {
    next += length;
    return combined(results.slice(next - length, next));
  });
}
