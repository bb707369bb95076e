/** A session that may remove files, with a home and a trash of the test's own. */
import fs from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { engine } from '../native/backends/chosen';
import { TrashCan } from '../service/actions/trash/trash-can';
import { nextFileTime } from './clock';
import { eventually } from './live';
import { openSession } from './session';
import { makeTree } from './trees';

export function stubHome(home = makeTree()) {
  vi.stubEnv('HOME', home);
  vi.stubEnv('XDG_DATA_HOME', undefined);
  vi.stubEnv('XDG_CONFIG_HOME', undefined);
  onTestFinished(() => vi.unstubAllEnvs());
  return { home, trash: join(home, '.local/share/Trash') };
}

export const namesIn = (folder: string) =>
  fs.existsSync(folder) ? fs.readdirSync(folder).sort() : [];

/** Watching is off, so nothing but the removal itself keeps the index true. */
export async function openForRemoval(
  root: string,
  { home = makeTree(), host = {}, request = {} } = {},
) {
  const { trash } = stubHome(home);
  const session = await openSession(
    root,
    { fileActions: {}, ...host },
    { watch: false, ...request },
  );
  const { service } = session;
  await eventually(() => session.status().phase).toBe('done');
  await nextFileTime();

  const review = (kind, ...paths) => service.review({ kind, root: '', paths });
  const remove = async (kind, ...paths) =>
    (await service.remove(await review(kind, ...paths))).outcome;
  return { ...session, trash, review, remove, inTrash: () => namesIn(join(trash, 'files')) };
}

/** `keepers` has the keeper of each copy. Other paths are removed for their own sake. */
export function requestFor(kind: string, keepers: Record<string, string>, others: string[] = []) {
  const copies = Object.entries(keepers).map(([path, keeper]) => ({ path, keeper }));
  return { kind, root: '', paths: [...Object.keys(keepers), ...others], copies };
}

/** Runs `change` when all checks have passed, just before the removal's step of that number. */
export function beforeStep(step: number, change: () => void): () => void {
  let steps = 0;
  const { freeing } = engine().backend;
  const spies = [
    [freeing, 'deleteEntries'],
    [TrashCan.prototype, 'moveOne'],
  ].map(([owner, name]) => {
    const original = owner[name];
    return vi.spyOn(owner, name).mockImplementation(function (...args) {
      if (steps++ === step) change();
      return original.apply(this, args);
    });
  });

  const restore = () => {
    for (const spy of spies) spy.mockRestore();
  };
  onTestFinished(restore);
  return restore;
}
