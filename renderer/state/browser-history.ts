/** The entries that the page keeps in a browser's own history. The desktop app makes none. */
import * as v from 'valibot';

const entrySchema = v.object({
  /** The entry's position, which tells how far Back or Forward has gone. */
  step: v.optional(v.number()),
  /** The text of a saved place. */
  place: v.optional(v.string()),
});

/** Empty for an entry that the user has made, by typing a URL. */
export function historyEntry(): v.InferOutput<typeof entrySchema> {
  return v.is(entrySchema, window.history.state) ? window.history.state : {};
}

let step = historyEntry().step ?? 0;

/** A browser limits the size of an entry and the rate of changes. Going over must not stop the app. */
function write(method: 'pushState' | 'replaceState', hash: string, place?: string): void {
  try {
    window.history[method]({ step, place }, '', window.location.pathname + hash);
  } catch {
    if (place !== undefined) write(method, hash);
  }
}

export function pushHistoryEntry(hash: string): void {
  step++;
  write('pushState', hash);
}

export function replaceHistoryEntry(hash: string, place?: string): void {
  write('replaceState', hash, place);
}

/** Tells how many entries the browser has moved by, backwards if that is negative. */
export function onHistoryMove(listener: (distance: number) => void): void {
  replaceHistoryEntry(window.location.hash, historyEntry().place);

  window.addEventListener('popstate', () => {
    const from = step;
    const entry = historyEntry();
    step = entry.step ?? from + 1;
    replaceHistoryEntry(window.location.hash, entry.place);
    listener(step - from);
  });
}
