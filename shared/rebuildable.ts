import type { Entry } from './entry';

/** In place of a command, for a cache. */
export const ON_NEXT_USE = '(made again on its next use)';

/** A folder that a tool makes again when it is needed. */
export interface Rebuildable extends Entry {
  /** The id of a row in the tables of service/advice/rebuildable/. */
  rule: string;
  /** What it is, in a few words. */
  label: string;
  /** The markers that were found. */
  evidence: string;
  /** The command that brings it back. It is run in the folder above. */
  rebuild: string;
  /** Names what it holds that may not come back. A select-all never takes such a folder. */
  caution?: string;
  /** When a file of its project last changed, in Unix milliseconds. For a cache, one of its own. */
  lastWorkedOn: number | null;
}
