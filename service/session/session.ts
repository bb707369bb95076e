import { engine } from '../../native/backends/chosen';
import { version } from '../../package.json';
import type { Client, Reply } from '../../shared/contract';
import { DirscopeError, readError } from '../../shared/errors';
import type { Method, Request, Scope } from '../../shared/requests';
import type { HashCache } from '../advice/duplicates/hasher';
import { findOldFiles } from '../advice/old-files';
import { identityAt } from '../actions/review/picks';
import { findPlaces } from '../advice/space/places';
import { breakDown } from '../query/breakdown';
import { largest } from '../query/largest';
import { countProblems, problemsIn } from '../query/problems';
import { treemapOf } from '../query/treemap';
import { findRebuildable } from '../advice/rebuildable/find';
import type { ScanOptions } from '../index/scan/scan';
import { highlightFilter } from '../query/search/highlight';
import { TrashCan } from '../actions/trash/trash-can';
import { ROOT } from '../index/tree/ids';
import type { Tree } from '../index/tree/tree';
import { findByPrefix, rowsOf } from '../query/rows/row-list';
import { Activity } from '../jobs/activity';
import { DuplicatesJob } from '../advice/duplicates/job';
import { ExportJob } from '../formats/output/export-job';
import { previewOf, type Views } from './export-subjects';
import { FileActions } from '../actions/file-actions';
import { History } from '../history/history';
import type { DesktopActions, SessionHost } from './host';
import { findWithin, followsRules, openNewSource, scanOptionsFor } from './opening';
import { RemovalJob } from '../actions/removal-job';
import { RowProvider } from '../query/rows/row-provider';
import { SpaceQueries } from '../actions/survey/space-queries';
import { completeFolder, type LookupContext, locateFile } from './typed-locations';
import { Workspace } from './workspace';

const MAX_PROBLEMS_LISTED = 1000;

/** A window that is drawing its first rows needs the processor more than the walk does. */
const FIRST_PAINT_MS = 120;

export type Handlers = {
  [Name in Method]: (request: Request<Name>) => Reply<Name> | Promise<Reply<Name>>;
};

interface Opened extends Views {
  fileActions: FileActions;
  exportJob: ExportJob;
  /** A stored scan has none of these. */
  onDisk?: { removalJob: RemovalJob; spaceQueries: SpaceQueries; duplicatesJob: DuplicatesJob };
}

/** One window's side of the service. It has at most one source open, and routes requests to it. */
export class Session {
  private opened: Opened | undefined;
  private readonly activity = new Activity();
  private opening = new AbortController();

  /** The window at the other end. A browser that reconnects replaces it. */
  window: Client | undefined;

  /** Speaks to whichever window is connected at the time. */
  readonly client: Client = {
    changed: (status) => this.window?.changed(status),
    notice: (message) => this.window?.notice(message),
    download: (address) => this.window?.download(address),
  };

  /** It outlives a source, so that a trashing can be undone after going up or back. */
  private readonly trashCan: TrashCan;

  private readonly hashCache: HashCache = new Map();

  constructor(private readonly host: SessionHost) {
    this.trashCan = new TrashCan(host.fileActions?.trash);
  }

  readonly handlers: Handlers = this.tracked({
    greet: () => ({
      version,
      servedLocation: this.host.served?.location,
      slowPathNotice: engine().slowPathNotice,
      hasDrives: process.platform === 'win32' || undefined,
    }),
    places: () => (this.host.served ? { volumes: [] } : findPlaces()),
    open: (request) => this.open(request),
    close: () => this.close(),
    completeFolder: ({ location }) => completeFolder(location, this.lookupContext),
    locateFile: ({ location }) => locateFile(location, this.lookupContext),
    unusedExclusions: () => {
      const source = this.opened?.workspace.source;
      return source?.scan?.hasWork ? [] : (source?.exclusions?.unused ?? []);
    },

    setExpanded: (request) => {
      this.current.onDisk?.duplicatesJob.giveWay();
      return this.current.rowProvider.setExpanded(request);
    },
    expandToLevel: (request) => this.current.rowProvider.expandToLevel(request),
    rows: (request) => this.current.rowProvider.rows(request),
    paths: async ({ view, start, count }) => {
      const list = await this.current.rowProvider.listFor(view);
      return Array.from(rowsOf(list, start, start + count), (row) => row.path);
    },
    locate: async ({ view, path }) => (await this.current.rowProvider.listFor(view)).indexOf(path),
    typeAhead: async ({ view, prefix, from }) =>
      findByPrefix(await this.current.rowProvider.listFor(view), prefix, from),

    refresh: ({ path }) => this.thenRemember(this.current.workspace.refresh(path)),
    stop: () => this.current.workspace.source.scan?.stop(),
    resume: () => this.thenRemember(this.current.workspace.source.scan?.start()),
    problems: (request) => {
      const { workspace } = this.current;
      return problemsIn(
        workspace.tree,
        MAX_PROBLEMS_LISTED,
        workspace.folderFor(request?.root ?? ''),
      );
    },
    countProblems: ({ root }) =>
      countProblems(this.current.workspace.tree, this.current.workspace.folderFor(root)),

    largest: (request) => this.query(largest, request),
    breakdown: (request) => this.query(breakDown, request),
    treemap: async (request) => {
      const { workspace, rowProvider } = this.current;
      const matches = request.view && (await rowProvider.matchesFor(request.view));
      return this.query(treemapOf, {
        ...request,
        highlight: matches && highlightFilter(workspace.tree, matches),
      });
    },

    compare: (request) => {
      if (this.host.served && request.location !== undefined)
        throw new DirscopeError('EOUTSIDE', 'This server opens no other file.');
      return this.current.history.compare(request);
    },
    changes: ({ scope, ...options }) => this.current.history.changes(scope, options),
    sizeHistory: ({ path }) => this.current.history.sizeHistory(path),
    rootSummaries: ({ locations }) =>
      Promise.all(
        locations.map(async (location) => (await this.ownStore?.summaryOf(location)) ?? null),
      ),
    rememberedSize: async () => (await this.ownStore?.bytes()) ?? 0,
    forgetScans: () => this.ownStore?.clear(),

    details: ({ path }) => this.current.fileActions.details(path),
    selected: ({ paths }) => this.current.fileActions.selected(paths),
    entries: ({ paths }) => this.current.fileActions.entries(paths),
    shown: (request) => this.current.rowProvider.shown(request),
    launch: async (request) => this.current.fileActions.launch(request, this.writable.actions),
    openPrivacySettings: async () => this.writable.actions.openPrivacySettings(),
    openTrash: async () => this.current.fileActions.openTrash(this.writable.actions),

    identities: ({ paths }) => paths.map((path) => identityAt(this.current.workspace.tree, path)),
    review: async (request) => this.writable.removalJob.review(request),
    reviewUntrashable: async () => this.writable.removalJob.reviewUntrashable(),
    remove: async ({ id }) => this.thenRemember(this.writable.removalJob.remove(id)),
    undoTrash: async () => this.thenRemember(this.writable.removalJob.undo()),
    cancelRemoval: () => this.opened?.onDisk?.removalJob.cancel(),

    frees: (request) => this.onDisk.spaceQueries.frees(request),
    trashSummary: () => this.onDisk.spaceQueries.trashSummary(),
    space: () => this.onDisk.spaceQueries.account(),
    cancelSpaceQuery: ({ asker }) => this.opened?.onDisk?.spaceQueries.cancel(asker),

    findDuplicates: (request) => this.onDisk.duplicatesJob.find(request),
    duplicates: ({ count }) => this.onDisk.duplicatesJob.list(count),
    shareBlocks: async (request) => this.writable.duplicatesJob.share(request),
    stopDuplicates: () => this.opened?.onDisk?.duplicatesJob.cancel(),
    rebuildable: ({ scope }) => this.onDisk.spaceQueries.suggestions(findRebuildable, scope),
    oldFiles: ({ scope }) => this.onDisk.spaceQueries.suggestions(findOldFiles, scope),

    export: (request) => this.current.exportJob.run(request),
    previewExport: (request) => previewOf(this.current, request),
    revealExport: () => this.current.exportJob.reveal(),
    cancelExport: () => this.opened?.exportJob.cancel(),
  });

  close(): void {
    this.opening.abort(new DirscopeError('ECANCELED', 'The folder was closed.'));
    this.opened?.workspace.close();
    this.opened = undefined;
  }

  private get current(): Opened {
    if (!this.opened) throw new DirscopeError('ECANCELED', 'No folder is open.');
    return this.opened;
  }

  /** A server shows nothing of the visits to other roots, and changes none. */
  private get ownStore(): SessionHost['store'] {
    return this.host.served ? undefined : this.host.store;
  }

  private get lookupContext(): LookupContext {
    return { workspace: this.opened?.workspace, isConfined: this.host.served !== undefined };
  }

  private get onDisk(): NonNullable<Opened['onDisk']> {
    const { onDisk } = this.current;
    if (!onDisk) throw new DirscopeError('EROFS', 'A stored scan allows no file actions.');
    return onDisk;
  }

  /** Throws for a server and for a stored scan, which are read-only. */
  private get writable(): NonNullable<Opened['onDisk']> & { actions: DesktopActions } {
    const { onDisk } = this;
    const { fileActions: actions } = this.host;
    if (!actions) throw new DirscopeError('EROFS', 'This server is read-only.');
    return { ...onDisk, actions };
  }

  private tracked(handlers: Handlers): Handlers {
    const entries = Object.entries(handlers).map(([name, handler]) => [
      name,
      (request: never) => this.activity.track(handler(request)),
    ]);
    return Object.fromEntries(entries);
  }

  /** Runs a query on the folder that a request's scope names. */
  private query<Asked extends { scope: Scope }, Answer>(
    answer: (tree: Tree, root: number, options: Asked & Scope & { signal: AbortSignal }) => Answer,
    request: Asked,
  ): Answer {
    const { workspace } = this.current;
    const options = { ...request, ...request.scope, signal: workspace.signal };
    return answer(workspace.tree, workspace.folderFor(request.scope.root), options);
  }

  private async thenRemember<Result>(work: Result | Promise<Result>): Promise<Result> {
    const { history } = this.current;
    const result = await work;
    void history.saveWhenFinished();
    return result;
  }

  /** What is open stays open until its successor has been read, and also if that fails. */
  private async open(request: Request<'open'>): Promise<Reply<'open'>> {
    this.opening.abort(new DirscopeError('ECANCELED', 'Another folder was opened.'));
    this.opening = new AbortController();
    const { signal } = this.opening;

    const before = this.opened?.workspace;
    const options = scanOptionsFor(this.host, request.rules);
    const within =
      before && followsRules(before, options)
        ? await findWithin(before, request, this.host, signal)
        : undefined;
    signal.throwIfAborted();

    const workspace =
      before && within !== undefined
        ? before
        : await this.replace(request.location, options, signal);
    const { history } = this.current;
    history.isRemembering = request.remember ?? false;
    workspace.live?.setWatching(request.watch ?? true);
    if (workspace !== before) await history.begin();
    signal.throwIfAborted();

    const root = within ?? (await workspace.rootOr(request.root));
    for (const path of request.expanded ?? []) workspace.expansion.set(path, true);

    // The window gets its first rows now, even if some expanded folder is slow to answer.
    workspace.load({ folder: workspace.folderFor(root), path: root }).catch(() => {});
    return { source: workspace.info, root, status: workspace.status() };
  }

  private async replace(
    location: string,
    options: ScanOptions,
    signal: AbortSignal,
  ): Promise<Workspace> {
    const base = this.opened?.workspace.source.scan?.root.path;
    const source = await openNewSource(this.host, location, { ...options, base, signal });
    const abandon = (): void => source.scan?.close();

    try {
      signal.throwIfAborted();
      signal.addEventListener('abort', abandon);
      await source.scan?.read(ROOT, 'opened');
      signal.throwIfAborted();

      const error = source.tree.table.error[ROOT];
      if (error && source.scan) throw readError(error, source.location);
    } catch (error) {
      abandon();
      throw error;
    } finally {
      signal.removeEventListener('abort', abandon);
    }

    const isFirst = this.opened === undefined;
    this.opened?.workspace.close();
    const workspace = new Workspace(source, this.client, this.activity);
    const history = new History(workspace, this.host.store, this.host.served !== undefined);
    const onDisk = source.scan && {
      removalJob: new RemovalJob(workspace, source.scan, this.trashCan),
      spaceQueries: new SpaceQueries(workspace, source.scan, this.host.served !== undefined),
      duplicatesJob: new DuplicatesJob(workspace, source.scan, this.hashCache),
    };
    const views = { workspace, history, onDisk, rowProvider: new RowProvider(workspace) };
    this.opened = {
      ...views,
      fileActions: new FileActions(workspace),
      exportJob: new ExportJob(views, this.host),
    };
    source.scan?.start(isFirst ? FIRST_PAINT_MS : 0);
    return workspace;
  }
}
