/** Freeing space without the addon. Only Linux lets node:fs work relative to a descriptor. */
import { Type } from '../../../shared/batch';
import { actionErrorNumber, codeOf, isMissing, NO_ERROR } from '../../../shared/errors';
import { decodeName } from '../../../shared/names';
import { absolutePath, baseName, childPath, parentPath } from '../../../shared/paths';
import type { Freeing, KnownEntry, KnownFolder } from '../../engine/freeing';
import { forFs, fs } from '../../engine/fs';
import {
  asideNameOf,
  claimAndRename,
  exists,
  makeWritable,
  move,
  restoreMode,
} from '../../engine/moving';
import { HAS_DESCRIPTOR_PATHS, withAbsoluteFolder } from '../../engine/open-below';
import { nodeContents } from './contents';
import { lstatEntry } from './listing';

const CHANGED = actionErrorNumber('ECHANGED');
const SAME_FILE = actionErrorNumber('ESAMEFILE');
const UNEQUAL = ['EDIFFERS', 'EUNSTABLE'].map(actionErrorNumber);
const KEEPER_GONE = actionErrorNumber('EKEEPERGONE');
const KEEPER_DIFFERS = actionErrorNumber('EKEEPERDIFFERS');
const NAME_TAKEN = actionErrorNumber('EEXIST');
const LEFT_ASIDE = actionErrorNumber('ELEFTASIDE');

/** An error number, unless the entry is as it was known. An empty name is the folder itself. */
async function check(folder: string, name: string, known: KnownEntry): Promise<number> {
  const now = await lstatEntry(folder, name);
  if (now.error) return now.error;

  const isSameFile =
    now.type === known.type &&
    now.device === known.device &&
    (known.inode === 0n || now.inode === known.inode);
  const isUnchanged =
    known.type === Type.Directory ||
    Number.isNaN(known.modified) ||
    (now.size === known.size && now.modified === known.modified);
  return isSameFile && isUnchanged ? NO_ERROR : CHANGED;
}

function errorOf(work: Promise<unknown>): Promise<number> {
  return work.then(
    () => NO_ERROR,
    (thrown: unknown) => actionErrorNumber(codeOf(thrown)),
  );
}

function remove(path: string, { type }: KnownEntry): Promise<number> {
  return errorOf((type === Type.Directory ? fs.promises.rmdir : fs.promises.unlink)(forFs(path)));
}

/** Takes a copy that has been renamed aside. Paths are from the root. */
async function checkKeeper(
  root: string,
  { aside, keeper }: { aside: string; keeper: string },
  { type, size }: KnownEntry,
): Promise<number> {
  const kept = await withAbsoluteFolder(absolutePath(root, parentPath(keeper)), async (folder) => {
    // A cache may still have the keeper under its old name, so the new one is tried too.
    const name = baseName(keeper);
    const mayBeRenamedAlong = childPath(parentPath(keeper), asideNameOf(name)) !== aside;
    const wasRenamedAlong = mayBeRenamedAlong && (await exists(`${folder}/${asideNameOf(name)}`));
    return wasRenamedAlong ? undefined : lstatEntry(folder, name);
  }).catch(() => undefined);
  if (!kept || kept.error || kept.type !== type) return KEEPER_GONE;
  if (type === Type.Symlink) {
    const targetOf = (path: string): Promise<string | undefined> =>
      fs.promises.readlink(forFs(absolutePath(root, path)), 'latin1').catch(() => undefined);
    if ((await targetOf(aside)) !== (await targetOf(keeper))) return KEEPER_DIFFERS;
  }
  if (type !== Type.File) return NO_ERROR;

  const range = { path: aside, otherPath: keeper, size, start: 0, length: size };
  const [{ error }] = await nodeContents.compare(root, [range], false);
  if (error === SAME_FILE && (kept.links ?? 1) > 1) return NO_ERROR;
  if (error === SAME_FILE || isMissing(error)) return KEEPER_GONE;
  return UNEQUAL.includes(error) ? KEEPER_DIFFERS : error;
}

/** `folder` leads to the open folder, and `path` is its path from the root. */
async function deleteEntry(
  { root, path, folder }: { root: string; path: string; folder: string },
  known: KnownEntry,
): Promise<number> {
  const name = decodeName(known.name);
  const changed = await check(folder, name, known);
  if (changed || !known.keeper) return changed || remove(`${folder}/${name}`, known);

  // native/src/core/copies.h says why a copy is renamed first.
  const [own, aside] = [`${folder}/${name}`, `${folder}/${asideNameOf(name)}`];
  if (await exists(aside).catch(() => true)) return NAME_TAKEN;
  const notRenamed = await errorOf(move(own, aside));
  if (notRenamed) return notRenamed;

  const paths = {
    aside: childPath(path, asideNameOf(name)),
    keeper: decodeName(known.keeper.path),
  };
  const error = (await checkKeeper(root, paths, known)) || (await remove(aside, known));
  return error && (await errorOf(claimAndRename(aside, own))) ? LEFT_ASIDE : error;
}

async function deleteIn(root: string, { self, entries, ...known }: KnownFolder): Promise<number[]> {
  const path = decodeName(known.path);

  return withAbsoluteFolder(absolutePath(root, path), async (folder) => {
    const error = self ? await check(folder, '', self) : NO_ERROR;
    if (error) return entries.map(() => error);

    const mode = self && (await makeWritable(`${folder}/.`));
    const results: number[] = [];
    for (const entry of entries) results.push(await deleteEntry({ root, path, folder }, entry));
    await restoreMode(`${folder}/.`, mode);
    return results;
  }).catch((thrown: unknown) => entries.map(() => actionErrorNumber(codeOf(thrown))));
}

async function deleteEntries(root: Uint8Array, folders: KnownFolder[]): Promise<Uint8Array> {
  const results: number[][] = [];
  for (const folder of folders) results.push(await deleteIn(decodeName(root), folder));
  return Uint8Array.from(results.flat());
}

/** node:fs has no call for the other three, so they say that nothing is known. */
export const nodeFreeing: Freeing = {
  deleteEntries: HAS_DESCRIPTOR_PATHS ? deleteEntries : undefined,
  inspectFiles: async () => [],
  volumeFacts: async () => ({}),
  openWithoutMounts: async () => -1,
};
