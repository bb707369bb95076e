import type { BrowserWindow } from 'electron';
import { DESKTOP_EVENT, type DesktopEvent, type Launch } from '../shared/desktop';
import { CloseGuard, isAppQuitting } from './close-guard';
import type { LastPlace, WindowPlace } from './last-place';
import { createWindow } from './window';

export type FirstLocation = Pick<Launch, 'location' | 'isTemporary'>;

/** A window, with what the main process keeps for it. */
export class AppWindow {
  readonly closeGuard = new CloseGuard(() => this.send({ kind: 'stopJob' }));
  /** That of its page. */
  readonly id: number;

  constructor(
    readonly window: BrowserWindow,
    readonly place: WindowPlace,
    public first: FirstLocation,
  ) {
    this.id = window.webContents.id;
    this.closeGuard.guard(window);
  }

  send(event: DesktopEvent): void {
    if (!this.window.isDestroyed()) this.window.webContents.send(DESKTOP_EVENT, event);
  }
}

/** The app's windows. Those that are open at Quit come back, and so does the last one to be closed. */
export class Windows {
  /** The one that had the focus last is at the end. */
  private open: AppWindow[] = [];

  constructor(private readonly lastPlace: LastPlace) {}

  get all(): readonly AppWindow[] {
    return this.open;
  }

  get current(): AppWindow | undefined {
    return this.open.at(-1);
  }

  withId(id: number): AppWindow | undefined {
    return this.open.find((one) => one.id === id);
  }

  /** Opens the windows that were saved, or else a new one. The first of them gets the location. */
  restore(first: FirstLocation = {}): void {
    const [place, ...others] = this.lastPlace.windows;
    const main = this.add(place, first);
    for (const other of others) this.add(other);
    if (others.length > 0) main.window.focus();
  }

  add(place = this.lastPlace.add(), first: FirstLocation = {}): AppWindow {
    const added = new AppWindow(createWindow(this.current?.window), place, first);
    const others = (): AppWindow[] => this.open.filter((one) => one !== added);
    this.open.push(added);

    added.window.on('focus', () => {
      this.open = [...others(), added];
    });
    added.window.on('closed', () => {
      this.open = others();
      if (this.open.length > 0 && !isAppQuitting()) this.lastPlace.forget(place);
    });
    return added;
  }
}
