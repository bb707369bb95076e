/** A recursive watch through `fs.watch`: for macOS, and for Windows when the addon is missing. */
import { decodeName } from '../../../shared/names';
import { separatorOf } from '../../../shared/paths';
import type { TreeWatcher } from '../../engine/backend';
import { forFs, fs } from '../../engine/fs';

/** More changed folders than this between two takes count as an overflow. */
export const MAX_CHANGED_FOLDERS = 30_000;

interface WatchPlan {
  /** The folder that gets the watch. Events have paths from there. */
  watched: string;
  /** The names from there down to the root, in upper case. */
  rootNames: string[];
  separator: string;
}

/**
 * On Windows a watch is an open handle, which would block renaming any folder above it and ejecting
 * its drive. So it goes on the top of a drive, and only of the system's.
 */
function planFor(rootPath: string): WatchPlan | undefined {
  const separator = separatorOf(rootPath);
  if (separator === '/') return { watched: rootPath, rootNames: [], separator };

  const [drive, ...rootNames] = rootPath.toUpperCase().split(separator);
  if (drive !== process.env.SystemDrive?.toUpperCase()) return undefined;
  return { watched: drive + separator, rootNames: rootNames.filter(Boolean), separator };
}

/** The path below the root of the folder to read again. Nothing if the event is about no such one. */
function changedFolder(plan: WatchPlan, event: string, path: string): string | undefined {
  const { rootNames, separator } = plan;
  const names = path.split(separator).filter(Boolean);
  const shared = names.slice(0, rootNames.length);
  if (shared.some((name, depth) => name.toUpperCase() !== rootNames[depth])) return undefined;

  // A folder above the root matters only when it comes or goes.
  if (names.length < rootNames.length && event !== 'rename') return undefined;
  return names.slice(rootNames.length, -1).join('/');
}

/**
 * Nothing if the root must not be watched. Throws if the system refuses.
 *
 * It is not reliable. Node hides the events that macOS drops, macOS reports a file that is held open
 * only when it is closed, and neither system's call tells a local folder from one on a server.
 */
export function watchTreeWithNode(rootPath: string, wake: () => void): TreeWatcher | undefined {
  const plan = planFor(rootPath);
  if (!plan) return undefined;

  let changes = { folders: new Set<string>(), hasOverflowed: false };

  function noteFolder(folder: string | undefined): void {
    if (folder === undefined || changes.folders.has(folder)) return;
    if (changes.folders.size < MAX_CHANGED_FOLDERS) changes.folders.add(folder);
    else changes.hasOverflowed = true;
    wake();
  }

  function noteLostEvents(): void {
    changes.hasOverflowed = true;
    noteFolder('');
  }

  const options = { recursive: true, persistent: false, encoding: 'buffer' } as const;
  const watch = fs.watch(forFs(plan.watched), options, (event, path) => {
    // No path means an overflow on Windows, and the watched folder itself on macOS.
    if (path === null) noteLostEvents();
    else noteFolder(changedFolder(plan, event, decodeName(path)));
  });
  watch.on('error', () => {
    watch.close();
    noteLostEvents();
  });

  return {
    isReliable: false,
    take() {
      const taken = changes;
      changes = { folders: new Set(), hasOverflowed: false };
      return taken;
    },
    close: () => watch.close(),
  };
}
