/** Freeing space without the addon. Only Linux lets node:fs work relative to a descriptor. */
import { Type } from '../shared/batch';
import { actionErrorNumber, codeOf, NO_ERROR } from '../shared/errors';
import { decodeName } from '../shared/names';
import { absolutePath } from '../shared/paths';
import type { Freeing, KnownEntry, KnownFolder } from './freeing';
import { forFs, fs } from './fs';
import { lstatEntry } from './node-listing';
import { HAS_DESCRIPTOR_PATHS, withAbsoluteFolder } from './open-below';

const CHANGED = actionErrorNumber('ECHANGED');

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

async function deleteEntry(folder: string, known: KnownEntry): Promise<number> {
  const name = decodeName(known.name);
  const error = await check(folder, name, known);
  if (error) return error;

  const remove = known.type === Type.Directory ? fs.promises.rmdir : fs.promises.unlink;
  return remove(forFs(`${folder}/${name}`)).then(
    () => NO_ERROR,
    (thrown: unknown) => actionErrorNumber(codeOf(thrown)),
  );
}

async function deleteIn(root: string, { path, self, entries }: KnownFolder): Promise<number[]> {
  return withAbsoluteFolder(absolutePath(root, decodeName(path)), async (folder) => {
    const error = self ? await check(folder, '', self) : NO_ERROR;
    const results: number[] = [];
    for (const entry of entries) results.push(error || (await deleteEntry(folder, entry)));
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
