/** What Free Up and `dirscope suggest` propose. docs/suggestions.md has the rules. */
import type { Bytes, Entry } from './entry';
import type { Reason } from './picks';
import type { Sum } from './query-results';

/** What comes back by itself, what needs a look before it goes, and what belongs on another drive. */
export const SUGGESTION_GROUPS = ['safe', 'check', 'move'] as const;
export type SuggestionGroup = (typeof SUGGESTION_GROUPS)[number];

export const SUGGESTION_GROUP_LABELS: Record<SuggestionGroup, string> = {
  safe: 'Safe',
  check: 'Check first',
  move: 'Move elsewhere',
};

/** An entry that could go. Its sentences are printable as they are. */
export interface Suggestion extends Entry {
  group: SuggestionGroup;
  /** The id of the rule that found it. */
  rule: string;
  /** What it is, in a few words: "Firefox’s cache". */
  label: string;
  /** Why it could go, in a sentence or two. */
  why: string;
  /** Names what may be lost with it. A select-all never takes such an entry. */
  caution?: string;
  /** The command that brings it back, run in the folder above. A cache needs none. */
  rebuild?: string;
  /** The name of the program that it belongs to, if that is running now. */
  running?: string;
  /** To hand back with the pick, so that the review can check it again. */
  reason: Reason;
}

/** Space that only its own tool should free. Dirscope neither deletes there nor runs the command. */
export interface ToolSpace {
  rule: string;
  tool: string;
  why: string;
  command: string;
  /** Absolute. It may lie outside the scan. */
  path: string;
  /** All that the place holds, where the scan could measure it. The command may free less. */
  bytes?: Bytes;
  /** Part of it is unreadable. */
  isLowerBound?: boolean;
}

export interface Suggestions {
  /**
   * By group, and largest first within each. None lies within another. The window gets as many of
   * each group as a selection can hold.
   */
  entries: Suggestion[];
  /** Of all that were found, with each hard-linked file counted once. */
  totals: Record<SuggestionGroup, Sum>;
  tools: ToolSpace[];
}
