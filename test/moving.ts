/** What the tests of moving share. */
import { onTestFinished, vi } from 'vitest';
import { engine } from '../native/backends/chosen';
import { Journal } from '../service/actions/journal/journal';
import { openForRemoval } from './removal';
import { shell } from './trees';

/** The backend's calls in a move to another volume, in their order. */
export const MOVE_CALLS = [
  'copy',
  'copyDetails',
  'compare',
  'renameWithoutReplacing',
  'flushFolder',
  'deleteEntries',
];

/** Runs `change` once, just before a job's call of that name, but not in a review. `skipped` calls pass first. */
export function beforeCall(name: string, change: () => unknown, skipped = 0): () => void {
  const { copying, freeing } = engine().backend;
  const owner = name in copying ? copying : freeing;
  const [original, begin] = [owner[name], Journal.prototype.begin];
  let calls = Number.NaN;

  const spies = [
    vi.spyOn(Journal.prototype, 'begin').mockImplementation(function (plan) {
      if (Number.isNaN(calls)) calls = 0;
      return begin.call(this, plan);
    }),
    vi.spyOn(owner, name).mockImplementation((...args) => {
      if (calls++ === skipped) change();
      return original(...args);
    }),
  ];
  const restore = () => {
    for (const spy of spies) spy.mockRestore();
  };
  onTestFinished(restore);
  return restore;
}

export async function openForMoving(root: string, destination: string, options = {}) {
  const session = await openForRemoval(root, options);
  const { service } = session;
  const review = (...paths: string[]) =>
    service.review({ kind: 'move', root: '', paths, destination });
  const move = async (...paths: string[]) => (await service.remove(await review(...paths))).outcome;
  return { ...session, review, move };
}

/** Each name below a folder, with a digest of each file. */
export function contentsOf(folder: string): string {
  return shell(
    folder,
    'export LC_ALL=C; { find . -mindepth 1; find . -type f -exec md5sum {} +; } | sort | cat -v',
  );
}

/** That, and all else that a move has to keep, as find and getfattr tell it. */
export function detailsOf(folder: string): string {
  const script = `export LC_ALL=C
    find . -mindepth 1 -printf '%p %y %m %U:%G %T@ %l\\n' | sort | cat -v
    find . -type f -printf '%p %n\\n' | sort | cat -v
    if command -v getfattr >/dev/null; then
      find . -mindepth 1 -print0 | sort -z | xargs -0r getfattr -h -d -m - -e hex | cat -v
    fi`;
  return contentsOf(folder) + shell(folder, script);
}
