/** Two folders are equal if they have the same names, of the same types, with the same contents. */
import { createHash } from 'node:crypto';
import { nameAt, Type, targetAt } from '../../../shared/batch';
import { TimeSlicer } from '../../jobs/time-slicer';
import { type FrozenFolder, type FrozenTree, numberOf } from './frozen-tree';

/** Gives each different text the next number, from 1. It keeps only a hash of each. */
function createNumbering(): (text: string) => number {
  const numbers = new Map<string, number>();
  return (text) => {
    const hash = createHash('sha256').update(text, 'utf16le').digest('binary');
    return numbers.get(hash) ?? numbers.set(hash, numbers.size + 1).size;
  };
}

/** Nothing if the folder has an entry that equals no other. */
function describe(folder: FrozenFolder, ids: Uint32Array): string | undefined {
  const { batch, start, end, firstNumber } = folder;
  const parts: (string | number)[] = [];

  for (let at = start; at < end; at++) {
    const type = batch.types[at];
    const id = ids[firstNumber + at - start];
    const isEmptyFile = type === Type.File && batch.sizes[at] === 0;
    if (id === 0 && type !== Type.Symlink && !isEmptyFile) return undefined;
    parts.push(nameAt(batch, at), type, type === Type.Symlink ? targetAt(batch, at) : id);
  }
  return parts.join('\0');
}

/**
 * `ids` has a number for each file, by entry number, which equal files have in common. This adds
 * such numbers for the compared folders.
 */
export async function numberFolders(
  { folders }: FrozenTree,
  compared: ReadonlySet<FrozenFolder>,
  ids: Uint32Array,
  signal?: AbortSignal,
): Promise<void> {
  const slicer = new TimeSlicer(signal);
  const numberFor = createNumbering();

  for (let index = folders.length - 1; index >= 0; index--) {
    const folder = folders[index];
    if (!folder.self || !compared.has(folder)) continue;

    const description = describe(folder, ids);
    if (description !== undefined) ids[numberOf(folder.self)] = numberFor(description);
    if (slicer.shouldPause(folder.end - folder.start)) await slicer.pause();
  }
}
