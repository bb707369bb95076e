/** What a user can do with entries, short of removing them: look at their details, and open them. */

import { contentsFolderOf } from '../../native/engine/trash-locations';
import { Flag, inodeAt } from '../../shared/batch';
import type { Entry } from '../../shared/entry';
import { DirscopeError } from '../../shared/errors';
import { knownTime } from '../../shared/format';
import { printable } from '../../shared/names';
import { absolutePath } from '../../shared/paths';
import type { Details, Selected } from '../../shared/query-results';
import type { Request } from '../../shared/requests';
import { trashesOnVolumeOf } from '../advice/space/trash-contents';
import type { LiveIndex } from '../index/live-index';
import { toEntry } from '../index/tree/entries';
import { outermost, summarizeSelection } from '../query/selected';
import type { TrashOrigins } from './trash/origins';
import type { SystemTrash } from './trash/system-trash';
import { isMangledByDesktop } from './trash/trash-can';

/** Each takes an absolute path. */
export interface DesktopActions {
  open(path: string): Promise<void>;
  reveal(path: string): Promise<void>;
  openTerminal(folder: string): Promise<void>;
  /**
   * The system's own trash. It fails if there is none, and never deletes for good. Without this
   * function, the service uses the freedesktop trash itself.
   */
  trash?: SystemTrash;
  /** Shows the trash in the file manager. On Linux and macOS it takes the folder to show. */
  openTrash(path: string): Promise<void>;
  /** On macOS: the settings for Full Disk Access. */
  openPrivacySettings(): Promise<void>;
}

function forDesktop(absolute: string): string {
  if (!isMangledByDesktop(absolute)) return absolute;

  const message = `${printable(absolute)} has a name that cannot be handed to the desktop unchanged.`;
  throw new DirscopeError('EREFUSED', message);
}

export class FileActions {
  constructor(
    private readonly index: LiveIndex,
    private readonly origins: TrashOrigins,
  ) {}

  async details(path: string): Promise<Details> {
    const { tree, source } = this.index;
    const ref = this.index.entry(path);
    const entry = toEntry(tree, ref);

    // The index keeps no birth times.
    const fresh = await source.scan?.describe(path);
    const { batch, at } = fresh && !fresh.error ? { batch: fresh.batch, at: fresh.start } : ref;
    const modeField = batch.flags[at] & Flag.WindowsAttributes ? 'windowsAttributes' : 'mode';
    return {
      entry,
      created: knownTime(batch.created?.[at] ?? Number.NaN),
      [modeField]: batch.modes[at] || undefined,
      inode: inodeAt(batch, at) ? String(inodeAt(batch, at)) : undefined,
      origin: await this.origins.read(ref, path),
    };
  }

  entries(paths: readonly string[]): Entry[] {
    const { tree } = this.index;
    return paths.flatMap((path) => tree.find(path) ?? []).map((ref) => toEntry(tree, ref));
  }

  selected(paths: readonly string[]): Promise<Selected> {
    const { tree, signal } = this.index;
    const refs = outermost(paths).flatMap((path) => tree.find(path) ?? []);
    return summarizeSelection(tree, refs, signal);
  }

  async launch({ paths, how }: Request<'launch'>, actions: DesktopActions): Promise<void> {
    const absolute = paths.map((path) => {
      this.index.entry(path);
      return forDesktop(absolutePath(this.index.tree.rootPath, path));
    });
    await Promise.all(absolute.map((path) => actions[how](path)));
  }

  async openTrash(actions: DesktopActions): Promise<void> {
    const [trash] = await trashesOnVolumeOf(this.index.tree);
    if (!trash && process.platform !== 'win32') {
      throw new DirscopeError('ENOENT', 'This volume has no trash yet.');
    }
    await actions.openTrash(trash ? forDesktop(contentsFolderOf(trash)) : '');
  }
}
