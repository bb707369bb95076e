import { engine } from '../../native/backends/chosen';
import { configuredHosts } from '../../native/backends/ssh/hosts';
import { version } from '../../package.json';
import type { Client, Reply } from '../../shared/contract';
import { DirscopeError, readError } from '../../shared/errors';
import type { Method, Request } from '../../shared/requests';
import { Journal } from '../actions/journal/journal';
import { listPastJobs } from '../actions/journal/past-jobs';
import { acknowledge, interruptedJobs } from '../actions/journal/recovery';
import { TrashCan } from '../actions/trash/trash-can';
import { findPlaces } from '../advice/space/places';
import type { SourceOptions } from '../formats/open-source';
import type { Source } from '../index/source';
import { ROOT } from '../index/tree/ids';
import type { SessionHost } from './host';
import {
  findWithin,
  followsRules,
  openNewSource,
  scanOptionsFor,
  wantsAdministrator,
} from './opening';
import { askThrough } from './questions';
import { type Answer, ROUTES, type SessionMethod } from './routes';
import { completeFolder, type LookupContext, locateFile } from './typed-locations';
import { type SessionState, Workspace } from './workspace';

/** A window that is drawing its first rows needs the processor more than the walk does. */
const FIRST_PAINT_MS = 120;

/** Each takes the id of the source that it is about, or the name of a tab that has none yet. Without either, that is the source opened last. */
export type Handlers = {
  [Name in Method]: (request: Request<Name>, sourceId?: string) => Answer<Name>;
};

/** The place of one source in the window. Opening another folder there replaces its workspace. */
interface Tab {
  /** What the window called it at its first opening. */
  name?: string;
  isInBackground?: boolean;
  workspace?: Workspace;
  opening: AbortController;
}

/** One window's side of the service. It keeps a workspace for each open source, and routes requests to them. */
export class Session {
  /** The window at the other end. A browser that reconnects replaces it. */
  window: Client | undefined;

  /** Speaks to whichever window is connected at the time. */
  readonly client: Client = {
    changed: (status) => this.window?.changed(status),
    notice: (...notice) => this.window?.notice(...notice),
    ask: async (question) => this.window?.ask(question),
    withdrawQuestion: (id) => this.window?.withdrawQuestion(id),
    download: (address) => this.window?.download(address),
    settingsChanged: (settings) => this.window?.settingsChanged(settings),
  };

  readonly handlers: Handlers;

  private readonly state: SessionState;
  /** By source id, and by name. A replaced source stays in it, since the window may not know its successor yet. */
  private readonly tabs = new Map<string, Tab>();
  private readonly allTabs = new Set<Tab>();
  private lastTab: Tab = { opening: new AbortController() };

  constructor(private readonly host: SessionHost) {
    const trashCan = new TrashCan(host.fileActions?.trash);
    const journal = host.journal ?? new Journal();
    this.state = { host, client: this.client, trashCan, journal, hashCache: new Map() };

    const routed = Object.entries(ROUTES).map(([name, route]) => [
      name,
      (request: never, sourceId?: string) => {
        const workspace = this.workspaceOf(sourceId);
        return workspace.index.activity.track(route(workspace, request));
      },
    ]);
    this.handlers = { ...Object.fromEntries(routed), ...this.ownHandlers() };
  }

  /** Throws if that source has been closed or replaced, so that no request reaches another by mistake. */
  workspaceOf(sourceId?: string): Workspace {
    const { workspace } = this.tabOf(sourceId) ?? {};
    if (workspace && (sourceId ?? workspace.info.id) === workspace.info.id) return workspace;
    throw new DirscopeError('ECANCELED', 'That folder is not open.');
  }

  close(): void {
    for (const tab of this.allTabs) this.closeTab(tab);
  }

  private ownHandlers(): Pick<Handlers, SessionMethod> {
    const { served } = this.host;
    const { journal } = this.state;
    // A server shows nothing of the visits to other roots, and changes none.
    const store = served ? undefined : this.host.store;
    const lookupIn = (sourceId?: string): LookupContext => ({
      index: this.tabOf(sourceId)?.workspace?.index,
      base: this.tabOf(sourceId)?.workspace?.shownPath,
      isConfined: served !== undefined,
    });

    return {
      greet: () => ({
        version,
        servedLocation: served?.location,
        servedSettings: this.host.settings?.read(),
        slowPathNotice: engine().slowPathNotice,
        hasDrives: process.platform === 'win32' || undefined,
      }),
      changeSettings: (change) => this.host.settings?.change(change),
      places: () => (served ? { volumes: [] } : findPlaces()),
      sshHosts: () => (served ? [] : configuredHosts()),
      open: (request, sourceId) => this.open(request, sourceId),
      close: (_, sourceId) => this.closeTab(this.tabOf(sourceId)),
      showTab: (_, name) => this.showTab(this.tabOf(name)),
      completeFolder: ({ location }, sourceId) => completeFolder(location, lookupIn(sourceId)),
      locateFile: ({ location }, sourceId) => locateFile(location, lookupIn(sourceId)),
      unusedExclusions: (_, sourceId) => {
        const source = lookupIn(sourceId).index?.source;
        return source?.scan?.hasWork ? [] : (source?.exclusions?.unused ?? []);
      },
      rootSummaries: ({ locations }) =>
        Promise.all(locations.map(async (location) => (await store?.summaryOf(location)) ?? null)),
      rememberedSize: async () => (await store?.bytes()) ?? 0,
      forgetScans: () => store?.clear(),
      pastJobs: (request) => listPastJobs(journal, request),
      forgetJobs: () => journal.clear(),
      interruptedJobs: () => interruptedJobs(journal),
      acknowledgeJob: ({ job }) => acknowledge(journal, job),
    };
  }

  private tabOf(sourceId: string | undefined): Tab | undefined {
    return sourceId === undefined ? this.lastTab : this.tabs.get(sourceId);
  }

  private showTab(front: Tab | undefined): void {
    for (const tab of this.allTabs) {
      tab.isInBackground = tab !== front;
      tab.workspace?.setInBackground(tab.isInBackground);
    }
  }

  /** Its notices say which tab they belong to. */
  private clientFor({ name }: Tab): Client {
    return { ...this.client, notice: (message) => this.client.notice(message, name) };
  }

  private closeTab(tab: Tab | undefined): void {
    if (!tab) return;
    tab.opening.abort(new DirscopeError('ECANCELED', 'The folder was closed.'));
    tab.workspace?.close();
    tab.workspace = undefined;
    this.allTabs.delete(tab);
    for (const [id, other] of this.tabs) if (other === tab) this.tabs.delete(id);
  }

  /** What is open stays open until its successor has been read, and also if that fails. */
  private async open(request: Request<'open'>, sourceId?: string): Promise<Reply<'open'>> {
    const tab = this.tabOf(sourceId) ?? {
      name: sourceId,
      opening: new AbortController(),
    };
    // A new tab's name, or an id from before a restart of the service, from now on leads to this tab.
    if (sourceId !== undefined && !this.tabs.has(sourceId)) this.tabs.set(sourceId, tab);
    this.allTabs.add(tab);
    tab.opening.abort(new DirscopeError('ECANCELED', 'Another folder was opened.'));
    tab.opening = new AbortController();
    const { signal } = tab.opening;

    const before = tab.workspace;
    const isAdministrator = wantsAdministrator(request, before);
    const options: SourceOptions = {
      ...scanOptionsFor(this.host, request.rules),
      administrator: isAdministrator ? 'dialog' : undefined,
    };
    const within =
      before &&
      followsRules(before.index, options) &&
      isAdministrator === Boolean(before.info.isAdministrator)
        ? await before.index.activity.track(findWithin(before, request, this.host, signal))
        : undefined;
    signal.throwIfAborted();

    const workspace =
      before && within !== undefined
        ? before
        : this.replace(tab, await this.readSource(request.location, tab, options, signal));
    const { index, history, rows, info } = workspace;
    // Beside the user's own visits, all that only an administrator sees would count as growth.
    const isComparable = !info.isAdministrator && !index.source.scan?.root.link?.isCoarse;
    history.isRemembering = (request.remember ?? false) && isComparable;
    index.live?.setWatching(request.watch ?? true);
    if (workspace !== before) await history.begin();
    // A later opening may yet fail, so the window hears of this one for as long as it is open.
    index.signal.throwIfAborted();

    const root = within ?? (await index.nearestFolder(request.root));
    workspace.show(root);
    for (const path of request.expanded ?? []) rows.expansion.set(path, true);

    // The window gets its first rows now, even if some expanded folder is slow to answer.
    rows.load({ folder: index.folderFor(root), path: root }).catch(() => {});
    return { source: info, root, status: workspace.status() };
  }

  /** Opens a source, and reads its top folder. */
  private async readSource(
    location: string,
    tab: Tab,
    options: SourceOptions,
    signal: AbortSignal,
  ): Promise<Source> {
    const before = tab.workspace;
    const base = before?.index.source.scan && before.shownPath;
    const source = await openNewSource(this.host, location, {
      ...options,
      base,
      signal,
      link: before?.index.source.scan?.root.link,
      ask: askThrough(this.client),
      notify: this.clientFor(tab).notice,
    });
    const abandon = (): void => source.scan?.close();

    try {
      signal.throwIfAborted();
      signal.addEventListener('abort', abandon);
      await source.scan?.read(ROOT, 'opened');
      signal.throwIfAborted();

      const error = source.tree.table.error[ROOT];
      if (error && source.scan) throw readError(error, source.location);
      return source;
    } catch (error) {
      abandon();
      throw error;
    } finally {
      signal.removeEventListener('abort', abandon);
    }
  }

  private replace(tab: Tab, source: Source): Workspace {
    const isFirst = tab.workspace === undefined;
    tab.workspace?.close();
    tab.workspace = new Workspace(source, { ...this.state, client: this.clientFor(tab) });
    tab.workspace.setInBackground(tab.isInBackground ?? false);
    this.tabs.set(tab.workspace.info.id, tab);
    this.lastTab = tab;

    source.scan?.start(isFirst ? FIRST_PAINT_MS : 0);
    return tab.workspace;
  }
}
