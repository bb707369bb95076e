/**
 * macOS joins two volumes into "/". The system volume has firmlinks, such as /Users, that lead into
 * the data volume, which is also mounted whole. Both have one device number, so only a table tells.
 */
import { readFileSync } from 'node:fs';
import { isWithin, pathFrom } from '../../shared/paths';

const TABLE = '/usr/share/firmlinks';
const DATA_VOLUME = 'System/Volumes/Data';

/** For one root. Paths are relative to it. */
export interface Firmlinks {
  /** It counts as part of the root's volume, although it is a mount. */
  dataVolume: string;
  /** The folders of the data volume that a firmlink below the root shows too. */
  repeats: ReadonlySet<string>;
  /** The absolute paths of the other firmlinks. What they show counts within the root. */
  outside: string[];
}

/**
 * Each line of the table has a firmlink's path, a tab, and its target on the data volume. `root` is
 * absolute, without the leading slash. Nothing if the data volume does not lie below it.
 */
export function parseFirmlinks(table: string, root: string): Firmlinks | undefined {
  if (root === DATA_VOLUME || !isWithin(DATA_VOLUME, root)) return undefined;

  const links = Array.from(table.matchAll(/^\/(.+)\t\/?(.+)$/gm));
  const repeats = links
    .filter(([, link]) => isWithin(link, root))
    .map(([, , target]) => pathFrom(root, `${DATA_VOLUME}/${target}`));
  const outside = links.filter(([, link]) => !isWithin(link, root)).map(([, link]) => `/${link}`);
  return { dataVolume: pathFrom(root, DATA_VOLUME), repeats: new Set(repeats), outside };
}

/** Nothing on other systems, and before macOS 10.15. */
export function readFirmlinks(root: string): Firmlinks | undefined {
  if (process.platform !== 'darwin') return undefined;
  try {
    return parseFirmlinks(readFileSync(TABLE, 'utf8'), root);
  } catch {
    return undefined;
  }
}
