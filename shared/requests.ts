/** What the window may ask of the service. The service checks every request against these. */
import * as v from 'valibot';
import { bookmarksSchema } from './bookmarks';
import { EXTRA_COLUMNS } from './csv-columns';
import { MEASURES, SORT_COLUMNS } from './entry';
import { MAX_DIFFERENCES_LISTED } from './folder-comparison';
import { UNIT_SYSTEMS } from './format';
import { REMOVAL_KINDS } from './freeing';
import { isPathBelowRoot } from './paths';
import { identitySchema, reasonSchema } from './picks';
import { BREAKDOWNS } from './query-results';

export const CSV_SEPARATORS = [',', ';', '\t'] as const;
export const MAX_SELECTED = 10_000;
export const MAX_CHANGES_LISTED = 5000;
export const MAX_QUERY_LENGTH = 1000;

const whole = (most: number) => v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(most));
const index = whole(Number.MAX_SAFE_INTEGER);
const text = v.pipe(v.string(), v.maxLength(1_000_000), v.excludes('\0'));

/** Paths are only ever looked up in the index, so this is a second line of defence. */
const path = v.pipe(text, v.check(isPathBelowRoot, 'A path must lie below the root'));

export const sortSchema = v.object({ column: v.picklist(SORT_COLUMNS), descending: v.boolean() });
export const excludeSchema = v.array(v.pipe(text, v.nonEmpty(), v.maxLength(4096)));

const scope = v.object({ root: path, measure: v.picklist(MEASURES) });
const view = v.object({
  ...scope.entries,
  sort: sortSchema,
  showHidden: v.boolean(),
  /** With a query, the rows are its matches. It is in the grammar of shared/search-grammar.ts. */
  search: v.optional(v.pipe(text, v.maxLength(MAX_QUERY_LENGTH * 10))),
});
const paths = v.pipe(v.array(path), v.maxLength(MAX_SELECTED));

const rowWindow = v.object({
  view,
  start: index,
  count: whole(2000),
  /** Keep the order as it is, even though totals have changed. */
  holdOrder: v.boolean(),
  /** A row that was at `index`. If it has moved, the window moves with it. */
  anchor: v.optional(v.object({ path, index })),
});

const copies = v.pipe(v.array(v.object({ path, keeper: path })), v.maxLength(MAX_SELECTED));
const picks = v.pipe(
  v.array(
    v.object({ path, reason: v.optional(reasonSchema), identity: v.optional(identitySchema) }),
  ),
  v.maxLength(MAX_SELECTED),
);
const FREES_ASKERS = ['selection', 'basket', 'rebuildable', 'oldFiles'] as const;

const largest = { of: v.picklist(['folders', 'files']), count: whole(1000) };
const breakdown = { by: v.picklist(BREAKDOWNS) };
const treemap = { area: whole(10 ** 9) };

const report = {
  only: v.optional(v.picklist(['folders', 'files'])),
  columns: v.optional(v.array(v.picklist(EXTRA_COLUMNS))),
  units: v.optional(v.picklist(UNIT_SYSTEMS)),
};

const exportSubject = v.variant('kind', [
  v.object({ kind: v.literal('shown'), ...report }),
  v.object({
    kind: v.literal('folder'),
    path,
    depth: v.optional(index),
    sort: v.optional(sortSchema),
    ...report,
  }),
  v.object({
    kind: v.literal('selection'),
    paths,
    /** Also what is inside each selected folder, down to `depth` levels below it. */
    withContents: v.boolean(),
    depth: v.optional(index),
    sort: v.optional(sortSchema),
    ...report,
  }),
  v.object({ kind: v.literal('largest'), ...largest }),
  v.object({ kind: v.literal('breakdown'), ...breakdown }),
  v.object({ kind: v.literal('treemap'), ...treemap }),
  v.object({ kind: v.literal('changes') }),
  v.object({ kind: v.picklist(['duplicates', 'rebuildable', 'oldFiles', 'suggestions', 'trash']) }),
  v.object({ kind: v.literal('snapshot') }),
  v.object({ kind: v.literal('ncdu') }),
]);

const exportRequest = v.object({
  view,
  subject: exportSubject,
  separator: v.picklist(CSV_SEPARATORS),
});

export const requestSchemas = {
  greet: v.undefined(),
  places: v.undefined(),
  /** Those that the user's ssh configuration names. */
  sshHosts: v.undefined(),
  /** In a browser: the settings that the user has changed, as the tab had them and as they are now. */
  changeSettings: v.object({
    before: v.record(v.string(), v.unknown()),
    after: v.record(v.string(), v.unknown()),
  }),
  open: v.object({
    /** A folder or a file, as it was typed. */
    location: text,
    root: v.optional(path),
    rules: v.object({
      exclude: excludeSchema,
      crossMounts: v.boolean(),
      alwaysWalk: v.optional(v.boolean()),
    }),
    expanded: v.optional(v.array(path)),
    /** Show the last finished scan of this root at once, and keep this one for the next time. */
    remember: v.optional(v.boolean()),
    /** The system asks the user for the rights. Without it, a folder within the open one is read as that is. */
    asAdministrator: v.optional(v.boolean()),
    /** Follow changes on the disk. The default is true. */
    watch: v.optional(v.boolean()),
  }),
  close: v.undefined(),
  /** Brings the tab that the request names to the front. The session's other tabs then rest. */
  showTab: v.undefined(),
  /** Makes a link that has dropped again, and goes on measuring. */
  reconnect: v.undefined(),
  completeFolder: v.object({ location: text }),
  locateFile: v.object({ location: text }),
  /** The globs that have matched nothing in a scan that is finished. */
  unusedExclusions: v.undefined(),
  /** It is answered once the folders have been read. With `rows`, the reply has those rows. */
  setExpanded: v.object({
    paths: v.array(path),
    expanded: v.boolean(),
    rows: v.optional(rowWindow),
  }),
  /** Shows so many levels below a folder, and no more. */
  expandToLevel: v.object({ root: path, level: whole(10) }),
  rows: rowWindow,
  paths: v.object({ view, start: index, count: whole(MAX_SELECTED) }),
  locate: v.object({ view, path }),
  typeAhead: v.object({ view, prefix: text, from: index }),
  refresh: v.object({ path }),
  stop: v.undefined(),
  resume: v.undefined(),
  problems: v.optional(v.object({ root: path, count: v.optional(index) })),
  countProblems: v.object({ root: path }),
  countExcluded: v.object({ root: path }),
  largest: v.object({ scope, ...largest }),
  breakdown: v.object({ scope, ...breakdown }),
  /** With a view that has a search, what does not match is dimmed. */
  treemap: v.object({ scope, ...treemap, view: v.optional(view) }),
  /** With a snapshot or an ncdu export, or with the visit at a time. Without either, the last visit. */
  compare: v.object({ location: v.optional(text), visit: v.optional(index) }),
  sizeHistory: v.object({ path }),
  rootSummaries: v.object({ locations: v.pipe(v.array(text), v.maxLength(100)) }),
  /** With `isNet`, a move is one line, and a new hard link is no growth. */
  changes: v.object({ scope, count: whole(MAX_CHANGES_LISTED), isNet: v.optional(v.boolean()) }),
  compareFolders: v.object({
    a: path,
    b: path,
    measure: v.picklist(MEASURES),
    count: whole(MAX_DIFFERENCES_LISTED),
    comparesTimes: v.boolean(),
  }),
  rememberedSize: v.undefined(),
  forgetScans: v.undefined(),
  details: v.object({ path }),
  selected: v.object({ paths }),
  launch: v.object({ paths, how: v.picklist(['open', 'reveal', 'openTerminal']) }),
  /** Of these paths, those that exist. */
  entries: v.object({ paths }),
  /** Of these paths, those that have a row in the view. */
  shown: v.object({ view, paths }),
  bookmarks: v.object({ paths }),
  /** Where the bookmarked entries are now, after any renames and moves. */
  follow: v.object({ bookmarks: bookmarksSchema }),
  /** Removing takes two steps, so that it removes only what the user was asked about. */
  review: v.object({
    kind: v.picklist(REMOVAL_KINDS),
    root: path,
    paths,
    copies: v.optional(copies),
    /** What is known of how the paths were chosen. */
    picks: v.optional(picks),
    /** For a move: the absolute path of the folder to move into. */
    destination: v.optional(text),
    leavesLink: v.optional(v.boolean()),
    /** For the rest of an interrupted move: the mount point of the destination's volume. */
    destinationVolume: v.optional(text),
  }),
  /** Reviews the move that is waiting to be confirmed once more, with another destination. */
  changeDestination: v.object({ destination: text, leavesLink: v.boolean() }),
  /** What is at each path now, for a later review to hold it to. */
  identities: v.object({ paths }),
  reviewUntrashable: v.undefined(),
  remove: v.object({ id: index, leavesLink: v.optional(v.boolean()) }),
  cancelRemoval: v.undefined(),
  /** Puts back the last trashing or move that has not been put back yet. */
  undoLast: v.undefined(),
  /** Takes the absolute paths that some of a job's items had. Without any, it puts back all. */
  putBack: v.object({ job: text, paths: v.optional(v.array(text)) }),
  /** So many jobs, each with `itemCount` items, or with what `itemCounts` has for its id. */
  pastJobs: v.object({
    count: index,
    itemCount: index,
    itemCounts: v.optional(v.record(text, index)),
  }),
  forgetJobs: v.undefined(),
  interruptedJobs: v.undefined(),
  /** The user has been told of an interrupted job, and is not told again. */
  acknowledgeJob: v.object({ job: text }),
  openTrash: v.undefined(),
  openPrivacySettings: v.undefined(),
  /** A new request cancels the same asker's last one. */
  frees: v.object({ paths, asker: v.picklist(FREES_ASKERS) }),
  trashSummary: v.undefined(),
  space: v.undefined(),
  cancelSpaceQuery: v.object({ asker: v.picklist([...FREES_ASKERS, 'trash', 'account']) }),
  /** Whether a folder is known to lie on a disk of this machine, and so may be read unasked. */
  isOnLocalDisk: v.object({ root: path }),
  /** It is answered when the search ends. The status has its progress. */
  findDuplicates: v.object({ root: path, minSize: index, looksInsideProtected: v.boolean() }),
  /** So many groups from `start` on, each with about `entryCount` of its entries at most. */
  duplicates: v.object({
    start: v.optional(index),
    count: whole(1000),
    entryCount: v.optional(whole(MAX_SELECTED + 1)),
  }),
  shareBlocks: v.object({ copies }),
  /** Stops the search, or the sharing of blocks. */
  stopDuplicates: v.undefined(),
  rebuildable: v.object({ scope }),
  oldFiles: v.object({ scope }),
  suggestions: v.object({ scope }),
  export: exportRequest,
  previewExport: exportRequest,
  /** Shows the file of the last export in the file manager. */
  revealExport: v.undefined(),
  cancelExport: v.undefined(),
};

export type Method = keyof typeof requestSchemas;
export type Request<Name extends Method> = v.InferOutput<(typeof requestSchemas)[Name]>;
export type Scope = v.InferOutput<typeof scope>;
export type View = v.InferOutput<typeof view>;
export type ExportSubject = v.InferOutput<typeof exportSubject>;
export type CsvSeparator = (typeof CSV_SEPARATORS)[number];
