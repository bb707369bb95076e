/** Reads entries and folders afresh, apart from any index, on the engine's scheduler. */
import type { RootHandle } from '../../../native/engine/backend';
import { Priority } from '../../../native/engine/priority-queue';
import type { ReaderOptions, ReadResult } from '../../../native/engine/reader';
import { type EntryClassifier, mayEnter } from '../../../native/engine/rules';
import { Scheduler } from '../../../native/engine/scheduler';
import { type EntryAt, isFolderAt, nameAt } from '../../../shared/batch';
import { OUT_OF_TIME } from '../../../shared/errors';
import { childPath } from '../../../shared/paths';
import { EMPTY_LISTING } from '../tree/tree';

const NOT_READ: ReadResult = {
  ...EMPTY_LISTING,
  ...{ requestId: 0, parent: 0, error: OUT_OF_TIME, isWatched: false, self: undefined },
};

export interface ReadLimits {
  /** Rejects the reading. */
  signal?: AbortSignal;
  /** Ends the reading early. What is left then gives a timeout error. */
  deadline?: AbortSignal;
  threads?: number;
}

export interface FoundFolder extends EntryAt {
  /** From the root. */
  path: string;
  parent?: FoundFolder;
}

/** Reads each target once. `onResult` returns further targets. */
function readAll<Target extends { path: string } & Partial<EntryAt>>(
  root: RootHandle,
  targets: readonly Target[],
  { signal, deadline, threads, ...options }: ReaderOptions & ReadLimits,
  onResult: (target: Target, result: ReadResult) => readonly Target[],
): Promise<void> {
  const pending = new Set<Target>();

  return new Promise((resolve, reject) => {
    const scheduler = new Scheduler<Target>(
      root,
      // On Windows, only a link's target tells a mounted volume from a junction.
      {
        ...options,
        targets: process.platform === 'win32',
        background: true,
        ...(threads && { threads }),
      },
      {
        requestFor: ({ path, batch, at = 0 }) => ({ path, device: batch?.devices[at] ?? 0 }),
        onResults(results, answered) {
          for (const [index, target] of (answered as Target[]).entries()) {
            pending.delete(target);
            for (const next of onResult(target, results[index])) request(next);
          }
          if (pending.size === 0) finish();
        },
      },
    );

    function request(target: Target): void {
      pending.add(target);
      scheduler.request(target, Priority.Normal);
    }

    function finish(): void {
      scheduler.close();
      for (const limit of [signal, deadline]) limit?.removeEventListener('abort', finish);

      if (signal?.aborted) {
        reject(signal.reason);
      } else {
        for (const target of pending) onResult(target, NOT_READ);
        resolve();
      }
    }

    for (const limit of [signal, deadline]) limit?.addEventListener('abort', finish);
    targets.forEach(request);
    if (pending.size === 0 || signal?.aborted || deadline?.aborted) finish();
  });
}

/** What is at each path, following no link. A result has one entry, or else an error. */
export async function describeAll(
  root: RootHandle,
  paths: readonly string[],
  limits: ReadLimits,
): Promise<ReadResult[]> {
  const results: ReadResult[] = [];
  const targets = paths.map((path, index) => ({ path, index }));

  await readAll(root, targets, { ...limits, self: true, created: true }, ({ index }, result) => {
    results[index] = result;
    return [];
  });
  return results;
}

function ancestryOf(folder: FoundFolder): FoundFolder[] {
  const folders: FoundFolder[] = [];
  for (let step: FoundFolder | undefined = folder; step; step = step.parent) folders.push(step);
  return folders;
}

/** Gives the classified listing of each folder, and of all that counts below it, parents first. */
export function readTrees(
  root: RootHandle,
  tops: readonly FoundFolder[],
  classifier: EntryClassifier,
  options: ReaderOptions & ReadLimits,
  onListing: (folder: FoundFolder, listing: ReadResult) => void,
): Promise<void> {
  return readAll(root, tops, options, (folder, listing) => {
    const { batch, start, end } = listing;
    classifier.classify(listing, {
      flags: folder.batch.flags[folder.at],
      path: () => folder.path,
      ancestry: () => ancestryOf(folder),
    });
    onListing(folder, listing);

    const subfolders: FoundFolder[] = [];
    for (let at = start; at < end && isFolderAt(batch, at); at++) {
      if (!mayEnter(batch, at) || batch.errors[at]) continue;
      const path = childPath(folder.path, nameAt(batch, at));
      subfolders.push({ batch, at, path, parent: folder });
    }
    return subfolders;
  });
}
