/** What a row of the tables in rules.ts, app-caches.ts and package-caches.ts may say. */
import { ON_NEXT_USE } from '../../../shared/rebuildable';
import type { Marker } from './markers';

interface Common {
  id: string;
  /** Here and in `why`, PROGRAM stands for the program that programs.ts finds in its path. */
  label: string;
  /** The folder has one of these names. */
  names: string[];
  /**
   * The command that brings it back, run in the folder above. command.ts fills in NAME (the
   * folder's), ACTIVATE (a Python environment), GRADLE (or its wrapper) and CMake's OPTIONS.
   */
  rebuild: string;
  /** Better commands, each for when its marker lies beside the folder. The first that fits wins. */
  rebuildWith?: Record<Marker, string>;
  /** Replaces some of those for a folder named `.venv`, which Python's tools use unasked. */
  rebuildDotVenvWith?: Record<Marker, string>;
  /** Without one of those markers, nothing records what was installed in it. */
  needsManifest?: boolean;
  /** Those markers may also lie further up, at the top of a Node workspace. */
  hasWorkspaces?: boolean;
  /** Any of these inside it shows that it holds sources too. */
  unless?: Marker[];
  /** Paths within it that look like keys, databases or archives, but that the tool has put there. */
  toolsOwn?: RegExp;
  /** The names of all that its tool puts directly in it. Any other entry gives a caution. */
  only?: RegExp;
  /** What to tell the user when a marker lies inside it. */
  cautions?: Record<Marker, string>;
  /** For a user's cache: the path of the folder above ends in one of these. See `endingPattern`. */
  cacheIn?: string[];
  /** For a cache: why it can go, where there is more to say than that it is made again. */
  why?: string;
}

/**
 * A name is never enough. Each list that is given must have one of its markers found, and every
 * rule has evidence from within the folder. `beside` and `inside` make a folder a match, which keeps
 * other suggestions out of it. `output` is what its tool leaves in it, and is needed only to offer it.
 */
type Markers =
  | { beside: Marker[]; inside?: undefined; output: Marker[] }
  | { beside?: Marker[]; inside: Marker[]; output?: undefined };

export type Rule = Common & Markers;

type CacheRow = Omit<Common, 'rebuild'> & { cacheIn: string[]; inside: Marker[] };

/** A cache needs no command to come back. */
export function cacheRules(rows: readonly CacheRow[]): Rule[] {
  return rows.map((row) => ({ ...row, rebuild: ON_NEXT_USE }));
}
