/** The trash of Windows and macOS, which the system fills itself. Paths are absolute. */
import { basename, dirname, join } from 'node:path';
import { engine } from '../../../native/backends/chosen';
import { lstatEntry } from '../../../native/backends/node/listing';
import { forFs, fs } from '../../../native/engine/fs';
import { resolvedOrSame } from '../../../native/engine/trash-locations';
import type { EntryAt } from '../../../shared/batch';
import { buildBatch } from '../../../shared/batch-builder';
import { causeOf, DirscopeError } from '../../../shared/errors';
import { decodeName, encodeName } from '../../../shared/names';
import { segmentsOf } from '../../../shared/paths';
import { matches } from '../journal/fingerprint';
import type { Fingerprint } from '../journal/format';
import { describeAbsolute } from '../survey/survey';
import { originOf } from './records';

/** Never destroys the entry. Gives its path in the trash, if the system tells that. */
export type SystemTrash = (path: string) => Promise<string | undefined>;

/** The addon's call. Without the addon it is the desktop's, which tells no place and no cause. */
export function systemTrash(ofDesktop: SystemTrash): SystemTrash {
  return async (path) => {
    const result = await engine().backend.freeing.moveToTrash?.(encodeName(path));
    if (!result) return ofDesktop(path);

    const { code, message } = causeOf(result.error);
    if (result.error) throw new DirscopeError(code, message);

    // The shell spells the bin's name in its own way, and a scan as the disk does.
    const place = decodeName(result.place);
    return place ? join(resolvedOrSame(dirname(place)), basename(place)) : undefined;
  };
}

export async function entryIn(folder: string, name: string): Promise<EntryAt | undefined> {
  const fields = await lstatEntry(folder, name);
  return fields.error ? undefined : { batch: buildBatch([fields], true), at: 0 };
}

/** As `describeAbsolute`. That opens the entry's folder, which macOS may refuse for the trash. */
export async function describeTrashed(path: string): Promise<EntryAt | undefined> {
  const entry = await describeAbsolute(path);
  return entry || process.platform !== 'darwin' ? entry : entryIn(dirname(path), basename(path));
}

async function pathsIn(folder: string, prefix: string): Promise<string[]> {
  const names = await fs.promises.readdir(forFs(folder)).catch(() => []);
  return names.filter((name) => name.startsWith(prefix)).map((name) => join(folder, name));
}

/** The bin has a folder for each user, except on FAT and exFAT. Those of others cannot be listed. */
async function entriesInBinOf(drive: string): Promise<string[]> {
  const bin = resolvedOrSame(join(drive, '$Recycle.Bin'));
  const folders = [bin, ...(await pathsIn(bin, 'S-'))];
  return (await Promise.all(folders.map((folder) => pathsIn(folder, '$R')))).flat();
}

/** Finds entries in the Recycle Bin whose place was not told. It reads each record only once. */
export class BinSearch {
  private readonly origins = new Map<string, string | undefined>();

  /** Takes the path that the entry had. Nothing unless exactly one entry fits, and on other systems. */
  async placeOf(path: string, fingerprint: Fingerprint): Promise<string | undefined> {
    if (process.platform !== 'win32') return undefined;

    const found: string[] = [];
    for (const place of await entriesInBinOf(segmentsOf(path)[0].path)) {
      if (!this.origins.has(place)) this.origins.set(place, await originOf(place));
      if (this.origins.get(place)?.toLowerCase() !== path.toLowerCase()) continue;

      // The bin may also hold earlier entries of that path.
      const entry = await describeAbsolute(place);
      if (entry && matches(fingerprint, entry)) found.push(place);
    }
    return found.length === 1 ? found[0] : undefined;
  }
}
