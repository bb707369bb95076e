import { type Listing, nameAlone, nameStart, type Position } from '../../shared/batch';
import type { Batch } from '../../shared/columns';

/** A few ASCII names to look for among very many entries. Most are ruled out without being decoded. */
export class NameSet {
  readonly names: ReadonlySet<string>;
  /** For each first letter, a bit for each length that a name with it has. */
  private readonly lengthBits = new Int32Array(256);

  constructor(names: Iterable<string>) {
    this.names = new Set(names);
    for (const name of this.names) this.lengthBits[name.charCodeAt(0)] |= 1 << name.length;
  }

  /** The entry's name, if it is one of them. */
  at(batch: Batch, at: Position): string | undefined {
    const start = nameStart(batch, at);
    if (!(this.lengthBits[batch.names[start]] & (1 << (batch.nameEnds[at] - start))))
      return undefined;

    const name = nameAlone(batch, at);
    return this.names.has(name) ? name : undefined;
  }

  isIn({ batch, start, end }: Listing): boolean {
    for (let at = start; at < end; at++) if (this.at(batch, at)) return true;
    return false;
  }
}

function tailOf(first: number, second: number, third: number): number {
  return ((first & 31) << 10) | ((second & 31) << 5) | (third & 31);
}

/** Rules out, without decoding them, most names that have none of some endings, in either case. */
export class EndingFilter {
  /** Has a 1 for the last three letters of each ending. */
  private readonly tails = new Uint8Array(2 ** 15);

  constructor(endings: Iterable<string>) {
    for (const ending of endings) {
      const [first, second, third] = Buffer.from(ending.slice(-3));
      this.tails[tailOf(first, second, third)] = 1;
    }
  }

  mayMatch(batch: Batch, at: Position): boolean {
    const { names } = batch;
    const end = batch.nameEnds[at];
    if (end - nameStart(batch, at) < 3) return false;
    return this.tails[tailOf(names[end - 3], names[end - 2], names[end - 1])] === 1;
  }
}
