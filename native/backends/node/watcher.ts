/** Watches for single folders through `fs.watch`: what native/src/linux/linux_watcher.cc does. */
import type { FSWatcher } from 'node:fs';
import type { FolderChanges, FolderWatcher } from '../../engine/backend';
import { forFs, fs } from '../../engine/fs';
import { inotifyLimit } from './inotify-limits';

export class NodeFolderWatcher implements FolderWatcher {
  private readonly watches = new Map<number, FSWatcher>();
  private readonly queueLength = inotifyLimit('max_queued_events');
  private changes = { keys: new Set<number>(), hasOverflowed: false };
  private eventsInThisTurn = 0;
  private isClosed = false;

  constructor(private readonly wake: () => void) {}

  /** It blocks this thread, so call it only on a folder that has just been opened. */
  add(path: string, key: number): boolean {
    if (this.isClosed) return false;

    try {
      const watch = fs.watch(forFs(path), { persistent: false }, () => this.noteEvent(key));
      watch.on('error', () => this.noteEvent(key));
      this.remove(key);
      this.watches.set(key, watch);
      return true;
    } catch {
      // No watch is left, or the folder may not be read.
      return false;
    }
  }

  remove(key: number): void {
    this.watches.get(key)?.close();
    this.watches.delete(key);
  }

  take(): FolderChanges {
    const { changes } = this;
    this.changes = { keys: new Set(), hasOverflowed: false };
    return changes;
  }

  close(): void {
    this.isClosed = true;
    for (const key of this.watches.keys()) this.remove(key);
  }

  private noteEvent(key: number): void {
    // Node hides an overflow. But it empties the kernel's queue in one turn of the event loop, and
    // hands on all that is for a watch. So half a queue in one turn is taken for an overflow.
    if (this.eventsInThisTurn++ === 0) setImmediate(() => this.endTurn());
    this.changes.keys.add(key);
  }

  private endTurn(): void {
    this.changes.hasOverflowed ||= this.eventsInThisTurn >= this.queueLength / 2;
    this.eventsInThisTurn = 0;
    if (!this.isClosed) this.wake();
  }
}
