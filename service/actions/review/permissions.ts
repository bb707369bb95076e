/** Foresees which entries a folder's permissions will keep from being removed. */
import pLimit from 'p-limit';
import { forFs, fs } from '../../../native/engine/fs';
import { isFolderAt } from '../../../shared/batch';
import { codeOf } from '../../../shared/errors';
import type { Sample } from '../../../shared/freeing';
import { absolutePath, ancestorsOf } from '../../../shared/paths';
import { absoluteOf, entriesBottomUp, type PlacedEntry, pathOf } from '../survey/chunks';
import type { SurveyedFolder, SurveyedItem } from '../survey/survey';
import { sampleOf } from './candidate';

const STICKY_BIT = 0o1000;
const OWNER_WRITE_AND_SEARCH = 0o300;
const OWNER_SEARCH = 0o100;
const CHECKS_AT_ONCE = 4;

/** Also true if the owner cannot be found out, which leaves it to the removal to tell. */
export async function isOwn(absolute: string): Promise<boolean> {
  const stats = await fs.promises.lstat(forFs(absolute)).catch(() => undefined);
  return !stats || stats.uid === process.geteuid?.();
}

/** The error that changing a folder would give, if any. */
export function writeErrorOf(folder: string): Promise<unknown> {
  const { W_OK, X_OK } = fs.constants;
  return fs.promises.access(forFs(folder), W_OK | X_OK).catch((error: unknown) => error);
}

export function isDenial(error: unknown): boolean {
  return codeOf(error) === 'EACCES' || codeOf(error) === 'EPERM';
}

/** Whether a folder of this mode lacks only its owner's write permission, which a removal adds. */
export async function canBeMadeWritable(folder: string, mode: number): Promise<boolean> {
  return (mode & OWNER_WRITE_AND_SEARCH) === OWNER_SEARCH && (await isOwn(folder));
}

/** Whether only an entry's owner may remove it from this folder, as from /tmp. */
export async function guardsEntries(folder: string): Promise<boolean> {
  const user = process.geteuid?.() ?? 0;
  const stats = await fs.promises.lstat(forFs(folder)).catch(() => undefined);
  return stats !== undefined && (stats.mode & STICKY_BIT) !== 0 && user !== 0 && stats.uid !== user;
}

async function deniedIn(item: SurveyedItem, surveyed: SurveyedFolder): Promise<PlacedEntry[]> {
  const { path, batch, at } = surveyed.folder;
  const [folder, mode] = [absolutePath(item.rootPath, path), batch.modes[at]];
  const entries = (): PlacedEntry[] =>
    Array.from(entriesBottomUp([{ ...item, self: undefined, folders: [surveyed] }]), (entry) => ({
      ...entry,
      item,
    }));

  if (isDenial(await writeErrorOf(folder)) && !(await canBeMadeWritable(folder, mode)))
    return entries();
  if (!(mode & STICKY_BIT && (await guardsEntries(folder)))) return [];

  const denied: PlacedEntry[] = [];
  for (const entry of entries()) if (!(await isOwn(absoluteOf(entry)))) denied.push(entry);
  return denied;
}

/** The entries of some items that deleting will not get at. Windows' access lists are not read. */
export class Denials {
  /** By item: the paths of those entries, and of the folders that hold them. */
  private readonly kept = new Map<SurveyedItem, Set<string>>();
  private readonly samples = new Map<SurveyedItem, Sample | undefined>();

  static async within(items: readonly SurveyedItem[], signal: AbortSignal): Promise<Denials> {
    const denials = new Denials();
    const limit = pLimit(CHECKS_AT_ONCE);

    for (const item of process.platform === 'win32' ? [] : items) {
      const filled = item.folders.filter(({ listing }) => listing.end > listing.start);
      const denied = await Promise.all(
        filled.map((folder) => limit(() => (signal.aborted ? [] : deniedIn(item, folder)))),
      );
      signal.throwIfAborted();
      denials.add(item, [...denied.flat(), ...unreadableFoldersIn(item)]);
    }
    return denials;
  }

  sampleIn(item: SurveyedItem): Sample | undefined {
    return this.samples.get(item);
  }

  keep(entry: PlacedEntry): boolean {
    return this.kept.get(entry.item)?.has(pathOf(entry)) ?? false;
  }

  private add(item: SurveyedItem, entries: readonly PlacedEntry[]): void {
    if (entries.length === 0) return;

    const byPath = new Map(entries.map((entry) => [pathOf(entry), entry]));
    const folders = new Set(entries.map(({ folderPath }) => folderPath));
    const above = [...folders].flatMap(ancestorsOf);
    this.kept.set(item, new Set([...byPath.keys(), ...folders, ...above]));
    this.samples.set(item, sampleOf(byPath.values()));
  }
}

/** What they hold is unknown, and so is never deleted. */
function unreadableFoldersIn(item: SurveyedItem): PlacedEntry[] {
  const paths = new Set(item.problems.filter(isDenial).map(({ path }) => path));
  return [...entriesBottomUp(paths.size > 0 ? [item] : [])].filter(
    (entry) => isFolderAt(entry.batch, entry.at) && paths.has(absoluteOf(entry)),
  );
}
