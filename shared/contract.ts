/** The whole conversation between the window and the service, over either transport. */

import type { Bookmark } from './bookmarks';
import type { Duplicates, DuplicatesProgress, SharingOutcome } from './duplicates';
import type { Entry, Row } from './entry';
import type { Problem } from './errors';
import type { FolderComparison } from './folder-comparison';
import type {
  Frees,
  RemovalOutcome,
  RemovalProgress,
  Restored,
  Review,
  TrashSummary,
} from './freeing';
import type { InterruptedJob, PastJobs } from './journal';
import type { Identity } from './picks';
import type { BreakdownGroup, Changes, Details, Selected, Sum, Tile } from './query-results';
import type { Rebuildable } from './rebuildable';
import type { Method, Request } from './requests';
import type { Question } from './servers';
import type { Settings } from './settings';
import type { SpaceAccount, VolumeSpace } from './space';
import type { Suggestions } from './suggestions';
import type { RootSummary, SizeHistory } from './visits';

/** The settings that a server keeps for all its tabs. */
export interface ServedSettings {
  settings: Partial<Settings>;
  /** Whether they and the visits outlast the server. */
  isKept: boolean;
  /** Why they do not, unless the user asked for that. */
  problem?: string;
}

export interface Greeting {
  version: string;
  /** Set when the service is confined to one location, as it is for `dirscope serve`. */
  servedLocation?: string;
  servedSettings?: ServedSettings;
  slowPathNotice?: string;
  /** Whether the service runs on Windows. */
  hasDrives?: boolean;
}

export interface Volume {
  name: string;
  path: string;
  capacity: number;
  free: number;
}

export interface Places {
  home?: string;
  volumes: Volume[];
}

export interface StoredInfo {
  format: 'snapshot' | 'ncdu' | 'ntfs';
  /** Unix milliseconds. */
  takenAt: number | null;
}

export interface BaselineInfo {
  /** Those of its file. A visit has neither. */
  name?: string;
  location?: string;
  takenAt: number | null;
}

export interface SourceInfo {
  /** Differs for each source that is opened, also across restarts of the service. */
  id: string;
  /** What to pass to `open` to get this source again. */
  location: string;
  /** The absolute path that all other paths are relative to. */
  rootPath: string;
  /** Set when it comes from a file, and not from the disk as it is now. */
  stored?: StoredInfo;
  /** Set for several folders as one tree: their absolute paths. */
  roots?: string[];
  /** Set for a folder on a server, as `ssh://host`. It is read-only. */
  server?: string;
  /** Set if it is read with an administrator's rights. Changes are still made with the user's own. */
  isAdministrator?: boolean;
  /** For a server on which the agent cannot run: what is missing, in sentences for the user. */
  limits?: string;
}

export interface RowWindow {
  /** How many rows the whole view has. */
  total: number;
  start: number;
  rows: Row[];
  /** The folders above the first of `rows`, outermost first. They all come before `start`. */
  ancestors: Row[];
  /** When the rows were made, in Unix milliseconds by the service's clock. */
  time: number;
  /** How far the anchor has moved. `start` has moved by as much. */
  shift: number;
  /** The order is being held, and no longer agrees with the totals. */
  isOutOfOrder: boolean;
  /** For a search: what it found, what is wrong with it, or why it found nothing. */
  found?: Sum & { problem?: string; hint?: string; hiddenCount?: number };
}

export interface ExportProgress {
  phase: 'measuring' | 'writing';
  rows: number;
}

/** How a whole drive on Windows is measured: from NTFS's file table, or by listing each folder. */
export type ScanMethod = 'table' | 'walk' | 'walk: no rights' | 'walk: table failed';

export interface Status {
  sourceId: string;
  /** Goes up when any row, or any other answer about the tree, may have changed. */
  treeVersion: number;
  phase: 'measuring' | 'stopped' | 'done';
  items: number;
  itemsPerSecond: number;
  unreadable: number;
  notResponding: number;
  /** Only for a whole drive on Windows. */
  method?: ScanMethod;
  /**
   * Set while some folders are not watched, so that a change in them may not show at once. All of
   * them have been read since this time, in Unix milliseconds.
   */
  asOf?: number;
  /** The watches have been added, and some folders could not get one. */
  cannotWatch?: boolean;
  /** Why the link to a server, or to the administrator's agent, has dropped. It can follow a colon. */
  linkProblem?: string;
  export?: ExportProgress;
  removal?: RemovalProgress;
  /** Set once duplicates have been searched for. */
  duplicates?: DuplicatesProgress;
  /** That of the folder that is shown, for a folder on disk. */
  volume?: VolumeSpace;
  /** What the Change column compares with. */
  baseline?: BaselineInfo;
  hasLastVisit: boolean;
  /** The files have lengths, but none takes any space on disk. */
  reportsNoBlocks: boolean;
}

interface Replies {
  greet: Greeting;
  places: Places;
  sshHosts: string[];
  changeSettings: ServedSettings | undefined;
  open: { source: SourceInfo; root: string; status: Status };
  /** The folders that are expanded now. If there were too many, some levels are left closed. */
  expandToLevel: { paths: string[]; isComplete: boolean };
  /** Nothing, if other rows were asked for while the folders were being read. */
  setExpanded: RowWindow | undefined;
  rows: RowWindow;
  paths: string[];
  /** The row's index, or -1. */
  locate: number;
  typeAhead: number;
  problems: Problem[];
  countProblems: number;
  countExcluded: number;
  largest: Entry[];
  breakdown: BreakdownGroup[];
  treemap: Tile;
  changes: Changes;
  compareFolders: FolderComparison;
  sizeHistory: SizeHistory;
  /** Null for a location that has no visit. */
  rootSummaries: (RootSummary | null)[];
  details: Details;
  selected: Selected;
  entries: Entry[];
  shown: string[];
  /** In both, null for an entry that is not there. */
  bookmarks: (Bookmark | null)[];
  follow: (Bookmark | null)[];
  completeFolder: string[];
  locateFile: { folder: string; name: string } | undefined;
  unusedExclusions: string[];
  /** The header, and the first few rows. */
  previewExport: string[][];
  /** Null for a path that is no longer there. */
  identities: (Identity | null)[];
  review: Review;
  changeDestination: Review;
  reviewUntrashable: Review;
  /** If anything has changed since the review, nothing is removed, and the user is asked again. */
  remove: { review?: Review; outcome?: RemovalOutcome };
  undoLast: Restored;
  putBack: Restored;
  pastJobs: PastJobs;
  interruptedJobs: InterruptedJob[];
  frees: Frees;
  trashSummary: TrashSummary;
  space: SpaceAccount;
  isOnLocalDisk: boolean;
  /** Nothing before a search has begun to read. */
  duplicates: Duplicates | undefined;
  /** Nothing, if the user stopped it. */
  shareBlocks: SharingOutcome | undefined;
  /** The largest, as many as a selection can hold. */
  rebuildable: Rebuildable[];
  oldFiles: Entry[];
  suggestions: Suggestions;
  /** In bytes. */
  rememberedSize: number;
  /** Nothing, if the user cancelled. */
  export: { destination: string; rows: number } | undefined;
}

// biome-ignore lint/suspicious/noConfusingVoidType: this is only ever a return type.
export type Reply<Name extends Method> = Name extends keyof Replies ? Replies[Name] : void;

/**
 * Each request may name the source that it is about, by its id. `open`, `close` and `showTab` also take
 * a name that the window has made up for one of its tabs, which lasts from one source to the next.
 */
export type Service = {
  [Name in Method]: undefined extends Request<Name>
    ? (request?: Request<Name>, sourceId?: string) => Promise<Reply<Name>>
    : (request: Request<Name>, sourceId?: string) => Promise<Reply<Name>>;
};

/** What the service tells the window unasked. */
export interface Client {
  /** At most about ten times a second. */
  changed(status: Status): void;
  /** `tab` is the name under which the source that it concerns was opened. */
  notice(message: string, tab?: string): void;
  /** The one call that has a reply. That is nothing if the user cancels. */
  ask(question: Question & { id: string }): Promise<string | undefined>;
  /** That question needs no answer any more. */
  withdrawQuestion(id: string): void;
  /** In a browser: fetch this address as a download. */
  download(address: string): void;
  /** In a browser: some tab has changed the settings. */
  settingsChanged(settings: ServedSettings): void;
}

/** One end of a transport. Messages are JSON text, which keeps bad bytes in names intact. */
export interface Channel {
  send(message: string): void;
  onMessage(listener: (message: string) => void): void;
}
