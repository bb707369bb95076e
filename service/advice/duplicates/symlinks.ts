/** Where the symbolic links of a scan lead, so that no copy is offered that one of them needs. */
import { nameAlone, Type, targetAt } from '../../../shared/batch';
import { isTrash } from '../../index/tree/entries';
import { State } from '../../index/tree/folder-table';
import { NO_FOLDER, ROOT } from '../../index/tree/ids';
import { visitFolders } from '../../index/tree/traverse';
import type { Tree } from '../../index/tree/tree';
import { TimeSlicer } from '../../jobs/time-slicer';
import { isGeneralFolder, slashedPathOf } from '../protected';
import type { FrozenEntry, FrozenFolder } from './frozen-tree';
import { type Place, Places } from './places';

/** Linux's limit. It ends a loop of links. */
const MAX_LINKS_FOLLOWED = 40;
/** Following one link takes about as long as visiting this many entries. */
const WORK_PER_LINK = 100;

/** The targets of the links in each folder, by the folder's path. Links in the trash do not count. */
async function listTargets(tree: Tree, signal?: AbortSignal): Promise<Map<string, string[]>> {
  const byFolder = new Map<string, string[]>();
  await visitFolders(
    tree,
    ROOT,
    (folder, { batch, start, end }) => {
      if (tree.has(folder, State.Removed) || isTrash(tree, folder)) return false;

      const targets: string[] = [];
      for (let at = start; at < end; at++)
        if (batch.types[at] === Type.Symlink) targets.push(targetAt(batch, at));
      if (targets.length > 0) byFolder.set(tree.pathOf(folder), targets);
      return true;
    },
    signal,
  );
  return byFolder;
}

function liesIn(place: Place, folder: Place): boolean {
  let step = place;
  while (step.parent && step.depth > folder.depth) step = step.parent;
  return step === folder;
}

/** All paths here are from the root of the source. */
export class Symlinks {
  /** By the path of their folder: the names that a link from outside them ends at, or passes. */
  private readonly reachedNames = new Map<string, Set<string>>();
  private readonly linkedFolders = new Set<string>();
  /** By folder: the ids of the places where the relative links end that leave it, in tree order. */
  private readonly exits = new Map<string, number[]>();

  constructor(private readonly tree: Tree) {}

  /** Follows every link of the scan, also those outside the folder that is being searched. */
  async followAll(signal?: AbortSignal): Promise<void> {
    const places = new Places(this.tree);
    const slicer = new TimeSlicer(signal);

    for (const [path, targets] of await listTargets(this.tree, signal)) {
      const folder = places.at(path);
      if (!folder) continue;

      for (const target of targets) {
        await this.follow(places, folder, target);
        if (slicer.shouldPause(WORK_PER_LINK)) await slicer.pause();
      }
    }
  }

  /** Whether removing the entry would break a link that lies outside it. */
  isReached({ parent, at }: FrozenEntry): boolean {
    return this.reachedNames.get(parent.path)?.has(nameAlone(parent.batch, at)) ?? false;
  }

  /** The nearest folder above the entry, within the search, that a link stands for. */
  linkedFolderAround(entry: FrozenEntry): FrozenFolder | undefined {
    if (this.linkedFolders.size === 0) return undefined;

    for (let folder = entry.parent; folder.self; folder = folder.self.parent)
      if (this.linkedFolders.has(folder.path)) return folder;
    return undefined;
  }

  /** For folders with the same links, this is the same only if those that leave them end alike. */
  exitsOf({ path }: FrozenFolder): string {
    return this.exits.get(path)?.join() ?? '';
  }

  private async follow(places: Places, origin: Place, target: string): Promise<void> {
    const route = places.routeOf(target);
    const namesLeft = route.names.reverse();
    const passed: Place[] = [];
    let place: Place | null = route.top ?? origin;
    let leastDepth = place.depth;
    let linkCount = 0;

    for (let name = namesLeft.pop(); place && name !== undefined; name = namesLeft.pop()) {
      const folder: Place = place;
      const known = places.known(folder, name);
      place = known === undefined ? await places.fromDisk(folder, name) : known;
      if (place) passed.push(place);

      if (place?.target !== undefined) {
        const { top = folder, names } = places.routeOf(place.target);
        namesLeft.push(...names.reverse());
        place = ++linkCount < MAX_LINKS_FOLLOWED ? top : null;
      }
      leastDepth = Math.min(leastDepth, place?.depth ?? leastDepth);
    }

    if (!route.top) this.noteExit(origin, leastDepth, place);
    if (place) this.noteRoute(origin, passed, place);
  }

  /** `leastDepth` is the highest that the link's route has climbed. A broken link has no end. */
  private noteExit(origin: Place, leastDepth: number, end: Place | null): void {
    let folder: Place | undefined = origin;
    for (; folder?.path !== undefined && folder.depth > leastDepth; folder = folder.parent) {
      const id = end?.id ?? 0;
      if (!this.exits.get(folder.path)?.push(id)) this.exits.set(folder.path, [id]);
    }
  }

  private noteRoute(origin: Place, passed: readonly Place[], end: Place): void {
    for (const place of passed) {
      const parentPath = place.parent?.path;
      if (parentPath === undefined || liesIn(origin, place)) continue;

      const names = this.reachedNames.get(parentPath) ?? new Set();
      this.reachedNames.set(parentPath, names.add(place.name));
    }

    const { path, folder } = end;
    if (path === undefined || folder === NO_FOLDER || liesIn(origin, end)) return;
    if (this.linkedFolders.has(path)) return;

    // Wine and sandboxes link to a whole home and its Downloads. That says nothing of any one file.
    if (!isGeneralFolder(slashedPathOf(this.tree, folder))) this.linkedFolders.add(path);
  }
}
