/** A quick test of a prebuilt addon, before any total depends on it. */
import { basename, dirname } from 'node:path';
import { nameAt, type Position, Type } from '../../../shared/batch';
import type { Backend } from '../../engine/backend';
import { fs } from '../../engine/fs';
import { DEFAULT_READ_OPTIONS } from '../../engine/reader';

/** Throws unless the backend lists a file as node:fs sees it. Choose one in a small folder. */
export function checkBackend(backend: Backend, file: string): void {
  const { size } = fs.statSync(file);
  const root = backend.createRoot(dirname(file));

  try {
    const { columns, counts } = root.readSync(DEFAULT_READ_OPTIONS);
    for (let at = 0 as Position; at < counts[0]; at++) {
      if (nameAt(columns, at) !== basename(file)) continue;

      // Some package managers install files as links, and a link has a size of its own.
      if (columns.types[at] === Type.Symlink || columns.sizes[at] === size) return;
    }
  } finally {
    root.close();
  }
  throw new Error('the prebuilt one failed its self-check');
}

/** Loading a Linux library that has been cut short crashes the process. Other systems refuse it. */
export function checkIsWhole(addonPath: string): void {
  const file = fs.readFileSync(addonPath);
  if (file.toString('latin1', 0, 4) !== '\x7fELF') return;

  // The table of sections comes last. The header has its offset, entry size and number of entries.
  const end =
    Number(file.readBigUInt64LE(0x28)) + file.readUInt16LE(0x3a) * file.readUInt16LE(0x3c);
  if (file.length < end) throw new Error(`${addonPath} is cut short`);
}
