/**
 * Linux's trash, after the freedesktop.org Trash specification 1.0. An entry is only ever renamed,
 * never copied. Electron's own call would not tell where it went, nor take a name that is not UTF-8.
 */
import { randomBytes } from 'node:crypto';
import { basename, dirname, extname, join, relative } from 'node:path';
import { forFs, fs } from '../../../native/engine/fs';
import { exists, move } from '../../../native/engine/moving';
import { withAbsoluteFolder } from '../../../native/engine/open-below';
import {
  canRenameBetween,
  freedesktopTrashesAt,
  homeTrash,
  topFolderOf,
} from '../../../native/engine/trash-locations';
import { causeOfThrown, codeOf, DirscopeError } from '../../../shared/errors';
import { encodeName } from '../../../shared/names';

const STICKY_BIT = 0o1000;
/** Leaves room for a number and ".trashinfo" in a name of 255 bytes. */
const MAX_STEM_BYTES = 200;
const MAX_EXTENSION_LENGTH = 8;
/** After this many names that are taken, a random one is quicker to find. */
const MAX_NUMBERED = 9;

/** The absolute paths of an entry in the trash, and of its record. */
interface TrashedPaths {
  trashed: string;
  info: string;
}

export interface Trash {
  trash: string;
  /** Set for a volume's trash, whose records hold paths relative to this folder. */
  top?: string;
}

/** Makes a trash if it is missing, and fails unless it is a real folder of this user's. */
async function prepare(trash: string): Promise<string> {
  for (const folder of [trash, join(trash, 'files'), join(trash, 'info')]) {
    await fs.promises.mkdir(forFs(folder), { mode: 0o700 }).catch((error: unknown) => {
      if (codeOf(error) !== 'EEXIST') throw error;
    });

    const stats = await fs.promises.lstat(forFs(folder));
    if (!stats.isDirectory() || stats.uid !== process.getuid?.()) {
      throw new DirscopeError('EREFUSED', `${folder} is not a folder of your own`);
    }
  }
  return trash;
}

async function chooseTrash(folder: string): Promise<Trash> {
  const home = homeTrash();
  if (home && (await canRenameBetween(folder, home))) {
    await fs.promises.mkdir(forFs(dirname(home)), { recursive: true, mode: 0o700 });
    return { trash: await prepare(home) };
  }

  const top = await topFolderOf(folder);
  const { shared, own } = freedesktopTrashesAt(top);
  const stats = await fs.promises.lstat(forFs(dirname(shared))).catch(() => undefined);
  const isSharedSafe = stats?.isDirectory() && (stats.mode & STICKY_BIT) !== 0;
  const trash = isSharedSafe ? await prepare(shared).catch(() => undefined) : undefined;
  return { trash: trash ?? (await prepare(own)), top };
}

/** The trash for the entries of a folder. It is made if it is missing. */
export function trashFor(folder: string): Promise<Trash> {
  return chooseTrash(folder).catch((error: unknown) => {
    const { code, message } = causeOfThrown(error);
    throw new DirscopeError(code, `no trash can be made on its volume (${message})`);
  });
}

function percentEncoded(path: string): string {
  const escaped = (byte: number): string => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`;
  return Array.from(encodeName(path), (byte) => {
    const character = String.fromCharCode(byte);
    return /[\w./~-]/.test(character) ? character : escaped(byte);
  }).join('');
}

function infoText(path: string): string {
  const now = new Date();
  const localTime = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString();
  return `[Trash Info]\nPath=${percentEncoded(path)}\nDeletionDate=${localTime.slice(0, 19)}\n`;
}

/** "report.pdf", then "report.2.pdf" and so on. */
function nameInTrash(name: string, attempt: number): string {
  const extension = extname(name).length <= MAX_EXTENSION_LENGTH ? extname(name) : '';
  const stem = [...name.slice(0, name.length - extension.length)];
  while (encodeName(stem.join('')).length > MAX_STEM_BYTES) stem.pop();

  const tag = attempt > MAX_NUMBERED ? randomBytes(4).toString('hex') : attempt;
  return stem.join('') + (attempt === 1 ? '' : `.${tag}`) + extension;
}

/** Creating the info file is what claims a name, also against other programs. */
async function claimName(
  original: string,
  { trash, top }: Trash,
  { announce }: TrashSteps,
): Promise<TrashedPaths> {
  const text = infoText(top ? relative(top, original) : original);

  for (let attempt = 1; ; attempt++) {
    const name = nameInTrash(basename(original), attempt);
    const [trashed, info] = [join(trash, 'files', name), join(trash, 'info', `${name}.trashinfo`)];
    if (await exists(trashed)) continue;

    await announce(trashed);
    try {
      await fs.promises.writeFile(forFs(info), text, { flag: 'wx', mode: 0o600 });
      return { trashed, info };
    } catch (error) {
      if (codeOf(error) === 'EEXIST') continue;
      // On a full disk the file is made, but stays empty.
      await fs.promises.rm(forFs(info), { force: true }).catch(() => {});
      throw error;
    }
  }
}

export interface TrashSteps {
  /** Takes the path that the entry is about to get. */
  announce(trashed: string): Promise<void>;
  /** The last check. It runs with the entry's folder open, and throws to stop the move. */
  confirm(openFolder: string): Promise<void>;
}

/** Returns the entry's path in the trash. */
export async function moveToTrash(path: string, trash: Trash, steps: TrashSteps): Promise<string> {
  const { trashed, info } = await claimName(path, trash, steps);
  try {
    await withAbsoluteFolder(dirname(path), async (folder) => {
      await steps.confirm(folder);
      await move(join(folder, basename(path)), trashed);
    });
    return trashed;
  } catch (error) {
    await fs.promises.rm(forFs(info), { force: true }).catch(() => {});
    throw error;
  }
}
