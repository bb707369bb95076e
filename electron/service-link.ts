/** The private line between the main process and the service. The page has no part in it. */
import type { ScanOptions } from '../service/scan/scan';

/** Given to the service process as its one argument, in JSON. */
export interface ServiceSetup {
  scanOptions: ScanOptions;
}

/** What the main process does for the service. */
export interface MainServices {
  chooseSaveFile(suggestedName: string): Promise<string | undefined>;
}
