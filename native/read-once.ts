/** One read outside any walk, such as a `scanDir` or a stat. Each gets a thread of its own. */
import type { RootHandle } from './backend';
import { Reader, type ReaderOptions, type ReadResult } from './reader';

/** Bounds the threads and descriptors that a burst of calls can take. */
const MAX_CONCURRENCY = 12;

const waiting = new Set<() => void>();
const running = new Set<() => void>();

export interface OnceOptions extends ReaderOptions {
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
  { signal, ...options }: OnceOptions = {},
): Promise<ReadResult> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    let reader: Reader | undefined;

    function giveUpTurn(): void {
      waiting.delete(start);
      if (running.delete(start)) queueMicrotask(startWaiting);
    }

    function settle(report: () => void): void {
      signal?.removeEventListener('abort', abort);
      reader?.close();
      report();
      giveUpTurn();
    }

    function abort(): void {
      settle(() => reject(signal?.reason));
    }

    function start(): void {
      try {
        reader = new Reader(root, options, {
          onResults: ([result]) => settle(() => resolve(result)),
          onStalled: giveUpTurn,
        });
        reader.read([{ id: 0, path, device: 0 }]);
      } catch (error) {
        settle(() => reject(error));
      }
    }

    signal?.addEventListener('abort', abort);
    waiting.add(start);
    startWaiting();
  });
}
