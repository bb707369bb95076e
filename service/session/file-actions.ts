/** What a user can do with entries: look at their details, open them, move them to the trash. */

import { isSameEntry } from '../../native/identity';
import { type EntryAt, Flag, inodeAt } from '../../shared/batch';
import type { Reply } from '../../shared/contract';
import { causeOf, DirscopeError, messageOf, type Problem } from '../../shared/errors';
import { knownTime } from '../../shared/format';
import { hasBadBytes, printable } from '../../shared/names';
import { absolutePath, isWithin, parentPath } from '../../shared/paths';
import type { Details, Selected } from '../../shared/query-results';
import type { Request } from '../../shared/requests';
import { toEntry } from '../query/entries';
import { outermost, summarizeSelection } from '../query/selected';
import type { Scan } from '../scan/scan';
import type { EntryRef } from '../tree/ids';
import { NO_FOLDER } from '../tree/ids';
import type { DesktopActions } from './host';
import type { Workspace } from './workspace';

function refusal(message: string): DirscopeError {
  return new DirscopeError('EREFUSED', message);
}

export class FileActions {
  /** What the user is being asked about. Only this can be moved to the trash. */
  private proposal: { id: number; targets: { path: string; seen: EntryAt }[] } = {
    id: 0,
    targets: [],
  };

  constructor(
    private readonly workspace: Workspace,
    private readonly actions: DesktopActions | undefined,
  ) {}

  async details(path: string): Promise<Details> {
    const { tree, source } = this.workspace;
    const ref = this.workspace.entry(path);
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
    };
  }

  selected(paths: readonly string[]): Promise<Selected> {
    const { tree, signal } = this.workspace;
    const refs = outermost(paths).flatMap((path) => tree.find(path) ?? []);
    return summarizeSelection(tree, refs, signal);
  }

  async launch({ paths, how }: Request<'launch'>): Promise<void> {
    const { actions } = this.require();
    for (const path of paths) {
      this.workspace.entry(path);
      await actions[how](this.systemPath(path));
    }
  }

  async proposeTrash({ root, paths }: Request<'proposeTrash'>): Promise<Reply<'proposeTrash'>> {
    const { scan } = this.require();
    if (paths.some((path) => isWithin(root, path))) {
      throw refusal('The open folder itself cannot be moved to the trash.');
    }

    const chosen = outermost(paths).map((path) => ({ path, ref: this.workspace.entry(path) }));
    const targets = await Promise.all(
      chosen.map(async ({ path, ref }) => {
        this.checkTrashable(path, ref);
        return { path, seen: await this.confirm(scan, path, ref) };
      }),
    );

    this.proposal = { id: this.proposal.id + 1, targets };
    return { id: this.proposal.id, selected: await this.selected(paths) };
  }

  async trash(id: number): Promise<Reply<'trash'>> {
    const { scan, actions } = this.require();
    if (id !== this.proposal.id) throw refusal('The selection has changed. Nothing was moved.');

    const targets = this.proposal.targets.splice(0);
    const failures: Problem[] = [];
    for (const { path, seen } of targets) {
      try {
        await this.confirm(scan, path, seen);
        await actions.trash(this.systemPath(path));
      } catch (error) {
        const cause = `${this.shown(path)} could not be moved to the trash, and is still in place`;
        const isOurs = error instanceof DirscopeError;
        const message = isOurs ? error.message : `${cause} (${printable(messageOf(error))}).`;
        failures.push({ path, code: 'EREFUSED', message });
      }
    }

    const parents = new Set(targets.map(({ path }) => scan.tree.folderAt(parentPath(path))));
    parents.delete(NO_FOLDER);
    await Promise.all([...parents].map((parent) => scan.read(parent, 'edited')));
    return { moved: targets.length - failures.length, failures };
  }

  private checkTrashable(path: string, { batch, at }: EntryRef): void {
    this.systemPath(path);
    if (batch.flags[at] & Flag.Mount) throw refusal(`${this.shown(path)} is a mount, and stays.`);
  }

  /** Looks at the disk, following no link, and fails unless the same entry is there. */
  private async confirm(scan: Scan, path: string, shown: EntryAt): Promise<EntryAt> {
    const fresh = await scan.describe(path);
    this.workspace.signal.throwIfAborted();
    if (!fresh || fresh.error) {
      throw refusal(`${this.shown(path)} was left alone: ${causeOf(fresh?.error ?? 1).message}.`);
    }

    const found = { batch: fresh.batch, at: fresh.start };
    const hasStableInodes = scan.mounts.hasStableInodes(found.batch.devices[found.at]);
    if (isSameEntry(shown, found, hasStableInodes)) return found;
    throw refusal(`${this.shown(path)} was left alone: it is no longer the entry that was shown.`);
  }

  /** Electron takes paths as text, and would pass on a different name than the one meant. */
  private systemPath(path: string): string {
    const absolute = absolutePath(this.workspace.tree.rootPath, path);
    const isMangled =
      hasBadBytes(absolute) || (process.platform === 'win32' && /[. ](?:\\|$)/.test(absolute));
    if (!isMangled) return absolute;
    throw refusal(`${this.shown(path)} has a name that cannot be handed to the desktop unchanged.`);
  }

  private shown(path: string): string {
    return printable(absolutePath(this.workspace.tree.rootPath, path));
  }

  private require(): { scan: Scan; actions: DesktopActions } {
    const { scan } = this.workspace.source;
    if (!this.actions) throw new DirscopeError('EROFS', 'This server is read-only.');
    if (!scan) throw new DirscopeError('EROFS', 'A stored scan allows no file actions.');
    return { scan, actions: this.actions };
  }
}
