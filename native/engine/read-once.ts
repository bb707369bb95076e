/** One read outside any walk, such as a `scanDir` or a stat. Each gets a thread of its own. */
import type { RootHandle } from './backend';
import { Reader, type ReaderOptions, type ReadResult } from './reader';

/** Bounds the threads and descriptors that a burst of calls can take. */
const MAX_CONCURRENCY = 12;

const waiting = new Set<() => void>();
const running = new Set<() => void>();

export interface ReadOnceOptions extends ReaderOptions {
  signal?: AbortSignal;
}

function startWaiting(): void {
  for (const start of waiting) {
    if (running.size >= MAX_CONCURRENCY) return;
    waiting.delete(start);
    running.add(start);
    start();
  }
}

/** Rejects only when aborted or misused. A failed read resolves, with its error number. */
export function readOnce(
  root: RootHandle,
  path: string,
  { signal, ...options }: ReadOnceOptions = {},
): Promise<ReadResult> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    let reader: Reader | undefined;

    function releaseSlot(): void {
      waiting.delete(start);
      if (running.delete(start)) queueMicrotask(startWaiting);
    }

    function finish(report: () => void): void {
      signal?.removeEventListener('abort', abort);
      reader?.close();
      report();
      releaseSlot();
    }

    function abort(): void {
      finish(() => reject(signal?.reason));
    }

    function start(): void {
      try {
        reader = new Reader(root, options, {
          onResults: ([result]) => finish(() => resolve(result)),
          onStalled: releaseSlot,
        });
        reader.read([{ id: 0, path, device: 0 }]);
      } catch (error) {
        finish(() => reject(error));
      }
    }

    signal?.addEventListener('abort', abort);
    waiting.add(start);
    startWaiting();
  });
}
