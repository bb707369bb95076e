/** One recursive watch for a whole tree, which is how Windows and macOS report changes. */
import type { TreeWatcher } from '../engine/backend';
import { engine } from './chosen';
import { watchTreeWithNode } from './node/tree-watcher';

/**
 * Takes an absolute path with links resolved. `wake` is called when `take` has something, or
 * `isReliable` has changed. Nothing if it is known at once that the root cannot be watched.
 */
export function watchTree(rootPath: string, wake: () => void): TreeWatcher | undefined {
  const createWatcher = engine().backend.createTreeWatcher ?? watchTreeWithNode;
  try {
    return createWatcher(rootPath, wake);
  } catch {
    return undefined;
  }
}
