/** Which feature answers each request that is about one source. */
import type { Reply } from '../../shared/contract';
import { DirscopeError } from '../../shared/errors';
import { absolutePath } from '../../shared/paths';
import type { Method, Request, Scope } from '../../shared/requests';
import { shareBlocks } from '../actions/copies/share-blocks';
import { identityAt } from '../actions/review/picks';
import { findOldFiles } from '../advice/old-files';
import { findRebuildable } from '../advice/rebuildable/find';
import { matchRule } from '../advice/rebuildable/match';
import { UnaccountedMeter } from '../advice/space/unaccounted';
import { isOnLocalDisk } from '../advice/space/volume';
import { compareTwoFolders } from '../history/two-folders';
import { followBookmarks, makeBookmarks } from '../index/bookmarks';
import type { FolderId } from '../index/tree/ids';
import type { Tree } from '../index/tree/tree';
import { breakDown } from '../query/breakdown';
import { countExcluded } from '../query/excluded';
import { largest } from '../query/largest';
import { countProblems, problemsIn } from '../query/problems';
import { findByPrefix, rowsOf } from '../query/rows/row-list';
import { highlightFilter } from '../query/search/highlight';
import { treemapOf } from '../query/treemap';
import { planFor, previewOf } from './export-subjects';
import type { Workspace } from './workspace';

const MAX_PROBLEMS_LISTED = 1000;

/** The session answers these itself. They need no open source. */
export type SessionMethod =
  | 'greet'
  | 'places'
  | 'sshHosts'
  | 'changeSettings'
  | 'open'
  | 'close'
  | 'showTab'
  | 'completeFolder'
  | 'locateFile'
  | 'unusedExclusions'
  | 'rootSummaries'
  | 'rememberedSize'
  | 'forgetScans'
  | 'pastJobs'
  | 'forgetJobs'
  | 'interruptedJobs'
  | 'acknowledgeJob';

export type Answer<Name extends Method> = Reply<Name> | Promise<Reply<Name>>;

type Routes = {
  [Name in Exclude<Method, SessionMethod>]: (
    workspace: Workspace,
    request: Request<Name>,
  ) => Answer<Name>;
};

/** Runs a query on the folder that a request's scope names. */
function query<Asked extends { scope: Scope }, Result>(
  { index }: Workspace,
  answer: (tree: Tree, root: FolderId, options: Asked & Scope & { signal: AbortSignal }) => Result,
  request: Asked,
): Result {
  const options = { ...request, ...request.scope, signal: index.signal };
  return answer(index.tree, index.folderFor(request.scope.root), options);
}

export const ROUTES: Routes = {
  setExpanded: async ({ rows, index }, request) => {
    const window = await rows.setExpanded(request);
    return window && request.rows && UnaccountedMeter.of(index).addTo(window, request.rows.view);
  },
  expandToLevel: ({ rows }, request) => rows.expandToLevel(request),
  rows: async ({ rows, index }, request) => {
    const window = await rows.rows(request);
    return UnaccountedMeter.of(index).follow(request.view.root).addTo(window, request.view);
  },
  paths: async ({ rows }, { view, start, count }) =>
    Array.from(rowsOf(await rows.listFor(view), start, start + count), (row) => row.path),
  locate: async ({ rows }, { view, path }) => (await rows.listFor(view)).indexOf(path),
  typeAhead: async ({ rows }, { view, prefix, from }) =>
    findByPrefix(await rows.listFor(view), prefix, from),
  shown: ({ rows }, request) => rows.shown(request),
  bookmarks: ({ index }, { paths }) => makeBookmarks(index, paths),
  follow: ({ index }, { bookmarks }) => followBookmarks(index, bookmarks),

  refresh: async (workspace, { path }) => {
    const { scan } = workspace.index.source;
    if (scan?.root.link?.problem) await scan.reconnect();
    return workspace.changing(workspace.index.refresh(path));
  },
  stop: ({ index }) => index.source.scan?.stop(),
  resume: (workspace) => workspace.changing(workspace.index.source.scan?.start()),
  reconnect: (workspace) => workspace.changing(workspace.index.source.scan?.reconnect()),
  problems: ({ index }, request) =>
    problemsIn(
      index.tree,
      request?.count ?? MAX_PROBLEMS_LISTED,
      index.folderFor(request?.root ?? ''),
    ),
  countExcluded: ({ index }, { root }) =>
    countExcluded(index.tree, index.folderFor(root), index.signal),
  countProblems: ({ index }, { root }) => countProblems(index.tree, index.folderFor(root)),

  largest: (workspace, request) => query(workspace, largest, { ...request, goesWhole: matchRule }),
  breakdown: (workspace, request) => query(workspace, breakDown, request),
  treemap: async (workspace, request) => {
    const matches = request.view && (await workspace.rows.matchesFor(request.view));
    const highlight = matches && highlightFilter(workspace.index.tree, matches);
    const { root } = request.scope;
    const unaccounted = UnaccountedMeter.of(workspace.index).follow(root).figureFor(root);
    return query(workspace, treemapOf, { ...request, highlight, unaccounted });
  },

  compare: ({ history, session }, request) => {
    if (session.host.served && request.location !== undefined)
      throw new DirscopeError('EOUTSIDE', 'This server opens no other file.');
    return history.compare(request);
  },
  changes: ({ history }, { scope, ...options }) => history.changes(scope, options),
  compareFolders: ({ index }, request) => compareTwoFolders(index, request),
  sizeHistory: ({ history }, { path }) => history.sizeHistory(path),

  details: ({ files }, { path }) => files.details(path),
  selected: ({ files }, { paths }) => files.selected(paths),
  entries: ({ files }, { paths }) => files.entries(paths),
  launch: async ({ files, writable }, request) => files.launch(request, writable.desktop),
  openTrash: async ({ files, writable }) => files.openTrash(writable.desktop),
  openPrivacySettings: async ({ writable }) => writable.desktop.openPrivacySettings(),

  identities: ({ index }, { paths }) => paths.map((path) => identityAt(index.tree, path)),
  review: async ({ writable }, request) => writable.removal.review(request),
  changeDestination: async ({ writable }, request) => writable.removal.changeDestination(request),
  reviewUntrashable: async ({ writable }) => writable.removal.reviewUntrashable(),
  remove: async (workspace, request) =>
    workspace.changing(workspace.writable.removal.remove(request)),
  undoLast: async (workspace) => workspace.changing(workspace.writable.removal.undo()),
  putBack: async (workspace, request) =>
    workspace.changing(workspace.writable.removal.putBack(request)),
  cancelRemoval: ({ diskFeatures }) => diskFeatures?.removal.cancel(),

  frees: ({ onDisk }, request) => onDisk.space.frees(request),
  trashSummary: ({ onDisk }) => onDisk.space.trashSummary(),
  space: ({ onDisk }) => onDisk.space.account(),
  cancelSpaceQuery: ({ diskFeatures }, { asker }) => diskFeatures?.space.jobOf(asker).cancel(),

  isOnLocalDisk: ({ index, info }, { root }) =>
    !info.server && isOnLocalDisk(absolutePath(index.tree.rootPath, root)),
  findDuplicates: ({ onDisk }, request) => onDisk.duplicates.find(request),
  duplicates: ({ onDisk }, request) => onDisk.duplicates.list(request),
  shareBlocks: async ({ writable: { duplicates, scan } }, { copies }) =>
    duplicates.share((options) => shareBlocks(scan.root, copies, options)),
  stopDuplicates: ({ diskFeatures }) => diskFeatures?.duplicates.cancel(),
  rebuildable: ({ onDisk }, { scope }) => onDisk.space.list(findRebuildable, scope),
  oldFiles: ({ onDisk }, { scope }) => onDisk.space.list(findOldFiles, scope),
  suggestions: ({ onDisk }, { scope }) => onDisk.space.suggestions(scope),

  export: (workspace, request) => workspace.exports.export(planFor(workspace, request)),
  previewExport: previewOf,
  revealExport: ({ exports: { lastFile }, session }) =>
    lastFile ? session.host.fileActions?.reveal(lastFile) : undefined,
  cancelExport: ({ exports }) => exports.cancel(),
};
