/** What only the desktop app can do for the page. The preload script puts it on `window`. */
import type { Command } from './commands';
import type { Settings, SettingsChange } from './settings';

export interface Launch {
  /** From the command line, until the page has saved a place. */
  location?: string;
  /** That location will not last, so it is not listed under Recent. */
  isTemporary?: boolean;
  /** The text of the settings file, if there is one. */
  settings?: string;
  /** The text of the tabs that this window saved last, if it has any: see shared/saved-tabs.ts. */
  place?: string;
}

/** A folder, several folders or a file to open, or the folder that a move goes to. */
export type LocationKind = 'folder' | 'folders' | 'file' | 'destination';

/** The page asks, and the main process answers. */
export interface DesktopRequests {
  launch(): Promise<Launch>;
  /** Merges a change with those of the other windows, saves the result and returns it. */
  changeSettings(change: SettingsChange): Promise<Settings>;
  /** Takes the text of this window's tabs. */
  savePlace(text: string): Promise<void>;
  newWindow(): Promise<void>;
  closeWindow(): Promise<void>;
  /** Several folders come as one location. */
  chooseLocation(kind: LocationKind): Promise<string | undefined>;
  /** While a job is under way, closing the window asks first. */
  setBusy(isBusy: boolean): Promise<void>;
  /** A port to the service then arrives as a window message, whose data is `SERVICE_PORT`. */
  connect(): Promise<void>;
}

/** The main process tells the page. */
export type DesktopEvent =
  | { kind: 'command'; command: Command }
  | { kind: 'open'; location: string }
  /** The user wants to close the window, and has agreed to stop the job for that. */
  | { kind: 'stopJob' }
  /** Another window has changed them. */
  | { kind: 'settings'; settings: Settings }
  | { kind: 'serviceStopped' };

export interface Desktop extends DesktopRequests {
  /** Takes a dropped `File`. */
  pathOfFile(file: object): string;
  onEvent(listener: (event: DesktopEvent) => void): void;
}

export const SERVICE_PORT = 'service-port';
export const DESKTOP_EVENT = 'desktop-event';

/** The same in Electron and in a browser. Nothing is inline, and nothing comes from elsewhere. */
export const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  // react-arborist makes a blank image from a data: URL.
  "img-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');
