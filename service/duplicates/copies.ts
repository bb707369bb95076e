/** Pairs the entries of copies with those of their keepers. All paths here are from the root. */
import type { RangeOperation } from '../../native/contents';
import { type EntryAt, isFolderAt, nameAt } from '../../shared/batch';
import type { Copy } from '../../shared/duplicates';
import { NO_ERROR } from '../../shared/errors';
import { absolutePath, ancestorsOf, childPath, pathBelow } from '../../shared/paths';
import { entriesBottomUp } from '../freeing/chunks';
import type { SurveyedItem } from '../freeing/survey';
import { type RangeReader, rangesOf } from './range-reader';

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
    copies: readonly Copy[],
  ) {
    this.keepers = new Map(copies.map(({ path, keeper }) => [path, keeper]));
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
    for (const { batch, at, item, folderPath } of entriesBottomUp(items)) {
      if (isFolderAt(batch, at)) continue;

      const absolute = absolutePath(item.rootPath, childPath(folderPath, nameAt(batch, at)));
      const path = pathBelow(this.rootPath, absolute) ?? '';
      const keeper = this.keeperOf(path);
      if (keeper !== undefined) yield { batch, at, item, path, keeper };
    }
  }
}

/** Runs an operation on all of each file and its keeper, and gives an error number for each file. */
export async function withKeepers(
  reader: RangeReader,
  operation: RangeOperation,
  files: readonly CopiedEntry[],
  onBytes?: (bytes: number) => void,
): Promise<number[]> {
  const ranges = files.map((file) => rangesOf(file.path, file, file.keeper));
  const results = await reader.run(operation, ranges.flat(), onBytes);

  let next = 0;
  return ranges.map(({ length }) => {
    next += length;
    return results.slice(next - length, next).find(({ error }) => error)?.error ?? NO_ERROR;
  });
}
