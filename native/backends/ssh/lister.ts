import { Type } from '../../../shared/batch';
import type { Fields } from '../../../shared/columns';
import { encodeName } from '../../../shared/names';

export interface ShellListing {
  self: Fields;
  /** In any order. */
  entries: Fields[];
  /** That of the error, if it cannot be listed. */
  code?: string;
}

/** One of a server's own programs, in the agent's place. Paths are absolute. Each call gives nothing for one that is missing. */
export interface Lister {
  /** What it cannot tell, in sentences for the user. */
  readonly lacks: string;
  /** See `Connection.isCoarse`. */
  readonly isCoarse: boolean;
  describe(path: string, isRoot: boolean): Promise<Fields | undefined>;
  list(path: string, rootPath: string): Promise<ShellListing | undefined>;
}

/** A path as it is in a shell's output, which has one character for each byte. */
export function asPrinted(path: string): string {
  return Buffer.from(encodeName(path)).toString('latin1');
}

export function emptyFolder(): ShellListing {
  return { self: { name: new Uint8Array(), type: Type.Directory }, entries: [] };
}
