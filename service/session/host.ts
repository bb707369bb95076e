import type { Chunks } from '../formats/output/write-file';
import type { VisitStore } from '../history/visits/visit-store';
import type { ScanOptions } from '../index/scan/scan';
import type { Source } from '../formats/open-source';

export interface Destination {
  /** What to call it when telling the user. */
  label: string;
  /** Absolute, for a file on this machine. */
  path?: string;
  write(chunks: Chunks, signal: AbortSignal): Promise<void>;
}

/** Each takes an absolute path. */
export interface DesktopActions {
  open(path: string): Promise<void>;
  reveal(path: string): Promise<void>;
  openTerminal(folder: string): Promise<void>;
  /**
   * The system's own trash. It fails if there is none, and never deletes for good. Without this
   * function, the service uses the freedesktop trash itself.
   */
  trash?(path: string): Promise<void>;
  /** Shows the trash in the file manager. On Linux and macOS it takes the folder to show. */
  openTrash(path: string): Promise<void>;
  /** On macOS: the settings for Full Disk Access. */
  openPrivacySettings(): Promise<void>;
}

/** What a session needs from the program that runs it: the desktop app, or `dirscope serve`. */
export interface SessionHost {
  /** Confines the session: it can open this source, and nothing else. */
  served?: { location: string; open(options: ScanOptions): Source };
  /** From the command line. The window's own settings come on top. */
  scanOptions: ScanOptions;
  /** Without them, the session is read-only. */
  fileActions?: DesktopActions;
  /** Without one, no scan is remembered. */
  store?: VisitStore;
  /** Asks where an export should go. Nothing means that the user cancelled. */
  chooseDestination(suggestedName: string): Promise<Destination | undefined>;
}
