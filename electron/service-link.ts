/** The types of the RPC between the main process and the service. The page has no access to it. */

import type { DesktopActions } from '../service/actions/file-actions';
import type { ScanOptions } from '../service/index/scan/scan';

/** Given to the service process as its one argument, in JSON. */
export interface ServiceSetup {
  scanOptions: ScanOptions;
  /** Where finished scans are remembered. */
  storeFolder: string;
  journalFolder: string;
}

/** What the main process does for the service. */
export interface MainServices extends Required<DesktopActions> {
  chooseSaveFile(suggestedName: string, windowId: number): Promise<string | undefined>;
}
