import type { ServedSettings } from '../../shared/contract';
import type { Request } from '../../shared/requests';
import type { DesktopActions } from '../actions/file-actions';
import type { Journal } from '../actions/journal/journal';
import type { Destination } from '../formats/output/export-job';
import type { VisitStore } from '../history/visits/visit-store';
import type { ScanOptions } from '../index/scan/scan';
import type { Source } from '../index/source';

/** What a session needs from the program that runs it: the desktop app, or `dirscope serve`. */
export interface SessionHost {
  /** Confines the session: it can open this source, and nothing else. */
  served?: { location: string; open(options: ScanOptions): Source };
  /** From the command line. The window's own settings come on top. */
  scanOptions: ScanOptions;
  /** Without them, the session is read-only. */
  fileActions?: DesktopActions;
  /** Without one, what is removed can be put back only while the session lasts. */
  journal?: Journal;
  /** Without one, no scan is remembered. */
  store?: VisitStore;
  /** A server keeps its tabs' settings. The desktop app's window saves its own. */
  settings?: {
    read(): ServedSettings;
    change(change: Request<'changeSettings'>): ServedSettings;
  };
  /** Asks where an export should go. Nothing means that the user cancelled. */
  chooseDestination(suggestedName: string): Promise<Destination | undefined>;
}
