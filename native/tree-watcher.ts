/** One recursive watch for a whole tree, which is how Windows and macOS report changes. */
import { parse } from 'node:path';
import { absolutePath, parentPath, pathBelow } from '../shared/paths';
import { fs } from './fs';

export interface TreeChanges {
  /** The paths, below the root, of the folders in which something has changed. */
  folders: Iterable<string>;
  /** Events were dropped, so any folder may have changed. */
  hasOverflowed: boolean;
}

export interface TreeWatcher {
  /** False if it can miss changes without saying so. Its events are then only hints. */
  readonly isReliable: boolean;
  /** What has changed since the last call. */
  take(): TreeChanges;
  close(): void;
}

/**
 * Where to put the watch. On Windows it is an open handle, which would block renaming any folder
 * above it and ejecting its drive. So it goes on the top of a drive, and only of the system's.
 */
function folderToWatch(rootPath: string): string | undefined {
  if (process.platform !== 'win32') return rootPath;

  const top = parse(rootPath).root;
  return top.toUpperCase() === `${process.env.SystemDrive}\\`.toUpperCase() ? top : undefined;
}

/**
 * `wake` is called when `take` has something. Nothing if the root cannot be watched.
 *
 * It is not reliable. Node hides the events that macOS drops, macOS reports a file that is held open
 * only when it is closed, and neither system's call tells a local folder from one on a server.
 */
export function watchTree(rootPath: string, wake: () => void): TreeWatcher | undefined {
  const watched = folderToWatch(rootPath);
  if (watched === undefined) return undefined;

  let folders = new Set<string>();
  function noteEvent(name: string | null): void {
    const path = name === null ? undefined : pathBelow(rootPath, absolutePath(watched ?? '', name));
    if (path === undefined) return;
    folders.add(parentPath(path));
    wake();
  }

  try {
    const watch = fs.watch(watched, { recursive: true, persistent: false }, (_, name) =>
      noteEvent(name),
    );
    watch.on('error', () => watch.close());
    return {
      isReliable: false,
      take() {
        const changes = { folders, hasOverflowed: false };
        folders = new Set();
        return changes;
      },
      close: () => watch.close(),
    };
  } catch {
    return undefined;
  }
}
