/** What only the desktop app can do for the page. The preload script puts it on `window`. */
import type { Command } from './commands';

export interface Launch {
  /** From the command line, until the page has saved a place. */
  location?: string;
  /** That location will not last, so it is not listed under Recent. */
  isTemporary?: boolean;
  /** The text of the settings file, if there is one. */
  settings?: string;
  /** The text of the place that was saved last, if there is one. */
  place?: string;
}

/** A folder or a file to open, or the folder that a move goes to. */
export type LocationKind = 'folder' | 'file' | 'destination';

/** The page asks, and the main process answers. */
export interface DesktopRequests {
  launch(): Promise<Launch>;
  saveSettings(text: string): Promise<void>;
  /** Empty text stands for the start screen. */
  savePlace(text: string): Promise<void>;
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
