import type { StoreApi } from 'zustand';
import type { ServedSettings } from '../../shared/contract';
import { codeOf } from '../../shared/errors';
import {
  DEFAULT_SETTINGS,
  differing,
  namesOf,
  parseSettings,
  type Settings,
  type SettingsChange,
  someOf,
} from '../../shared/settings';
import { desktop } from '../desktop';
import { service, useConnection } from '../remote/connection';
import { notify, report } from './notices';

/** Where a release whose server kept no settings left them, in the browser's local storage. */
const STORAGE_KEY = 'dirscope-settings';

/** The desktop app's main process does for its windows what a server does for its tabs. */
async function sendChange(change: SettingsChange): Promise<ServedSettings | undefined> {
  if (!desktop) return service.changeSettings(change);
  return { settings: await desktop.changeSettings(change), isKept: true };
}

/** Keeps a window's settings in step with the server's, and so with those of the other windows. */
export class SettingsLink {
  /** What the server has, as far as this tab knows. During a drag, the window is ahead of it. */
  private known = DEFAULT_SETTINGS;
  private unanswered = 0;
  /** The changes that were made without a connection. */
  private readonly unsent: SettingsChange[] = [];
  private toldProblem: string | undefined;

  constructor(private readonly store: StoreApi<Settings>) {}

  /** Each greeting has the settings, so they are in place before the folder is opened. */
  start(): void {
    useConnection.subscribe(({ greeting }, before) => {
      const served = greeting?.servedSettings;
      if (!served || greeting === before.greeting) return;

      for (const change of this.unsent.splice(0)) this.deliver(change).catch(report);
      this.accept(served);
      if (!before.greeting) this.takeOverLocalStorage(served.isKept).catch(report);
    });
  }

  /** While a change of this tab's is under way, the answer to that will be newer. */
  readonly accept = ({ settings, problem }: ServedSettings): void => {
    if (problem && problem !== this.toldProblem) notify(problem, 'problem');
    this.toldProblem = problem;
    if (this.unanswered > 0) return;

    const news = differing(settings, this.known);
    this.known = { ...this.known, ...news };
    if (namesOf(news).length > 0) this.store.setState(news);
  };

  send(after: Partial<Settings>): Promise<void> {
    const before = someOf(this.known, namesOf(after));
    this.known = { ...this.known, ...after };
    return this.deliver({ before, after });
  }

  private async deliver(change: SettingsChange): Promise<void> {
    this.unanswered++;
    try {
      const served = await sendChange(change).finally(() => this.unanswered--);
      if (served) this.accept(served);
    } catch (error) {
      if (codeOf(error) !== 'ECANCELED') throw error;
      this.unsent.push(change);
    }
  }

  /** A setting that has been chosen on the server stays. */
  private async takeOverLocalStorage(isKept: boolean): Promise<void> {
    const text = localStorage.getItem(STORAGE_KEY);
    if (text === null) return;

    const local = differing(parseSettings(text).settings, DEFAULT_SETTINGS);
    const chosen = differing(this.known, DEFAULT_SETTINGS);
    const changes = someOf(
      local,
      namesOf(local).filter((name) => !(name in chosen)),
    );

    this.store.setState(changes);
    await this.send(changes);
    if (isKept) localStorage.removeItem(STORAGE_KEY);
  }
}
