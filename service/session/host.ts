import type { Chunks } from '../export/write-file';
import type { ScanOptions } from '../scan/scan';
import type { Source } from '../source';

export interface Destination {
  /** What to call it when telling the user. */
  label: string;
  write(chunks: Chunks, signal: AbortSignal): Promise<void>;
}

/** What a session needs from the program that runs it: the desktop app, or `dirscope serve`. */
export interface SessionHost {
  /** Confines the session: it can open this source, and nothing else. */
  served?: { location: string; open(options: ScanOptions): Source };
  /** From the command line. The window's own settings come on top. */
  scanOptions: ScanOptions;
  /** Asks where an export should go. Nothing means that the user cancelled. */
  chooseDestination(suggestedName: string): Promise<Destination | undefined>;
}
