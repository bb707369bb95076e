import { version } from '../../../package.json';
import { Flag, inodeAt, mayBeLinkedAt, nameBytes, Type } from '../../../shared/batch';
import { encodeName } from '../../../shared/names';
import { absolutePath } from '../../../shared/paths';
import { errorOf, modifiedOf } from '../../index/tree/entries';
import { type EntryRef, type FolderId, NO_FOLDER } from '../../index/tree/ids';
import { ListingCursor } from '../../index/tree/traverse';
import type { Tree } from '../../index/tree/tree';
import { EXCLUSIONS } from './entry';

const CHUNK_LENGTH = 64 * 1024;

/** A name as a JSON string with one character for each byte: ncdu wants raw bytes, UTF-8 or not. */
function quoted(name: Uint8Array): string {
  return JSON.stringify(Buffer.from(name).toString('latin1')).replaceAll('\x7f', '\\u007f');
}

/** The largest number that ncdu reads is 2^63 - 1, which a double rounds up to 2^63. */
function int64(value: number): string {
  return value >= 2 ** 63 ? String(2n ** 63n - 1n) : String(value);
}

function exclusionFor(flags: number): string | undefined {
  if (flags & Flag.Excluded) return 'pattern';
  if ((flags & Flag.NotCounted) === 0) return undefined;

  const reasonFlags = flags & (Flag.Pseudo | Flag.Repeat);
  return [...EXCLUSIONS].find(([, known]) => known & reasonFlags)?.[0] ?? 'otherfs';
}

function infoFor(tree: Tree, ref: EntryRef, name: Uint8Array, parentDevice?: number): string {
  const { batch, at, folder } = ref;
  const allocated = folder === NO_FOLDER ? batch.allocated[at] : tree.table.ownAllocated[folder];
  const seconds = Math.floor(modifiedOf(tree, ref) / 1000);
  const isLinked = mayBeLinkedAt(batch, at);
  const hasMode = batch.modes[at] !== 0 && (batch.flags[at] & Flag.WindowsAttributes) === 0;

  let info = `{"name":${quoted(name)}`;
  if (batch.sizes[at]) info += `,"asize":${int64(batch.sizes[at])}`;
  if (allocated) info += `,"dsize":${int64(allocated)}`;
  if (batch.devices[at] !== parentDevice && (isLinked || batch.devices[at] !== 0)) {
    info += `,"dev":${batch.devices[at]}`;
  }
  if (isLinked) info += `,"ino":${inodeAt(batch, at)},"hlnkc":true`;
  if (isLinked && batch.links[at]) info += `,"nlink":${batch.links[at]}`;
  if (errorOf(tree, ref)) info += ',"read_error":true';
  if (batch.types[at] === Type.Symlink || batch.types[at] === Type.Other) info += ',"notreg":true';
  if (hasMode) info += `,"mode":${batch.modes[at]}`;
  // ncdu refuses negative numbers.
  if (seconds >= 0) info += `,"mtime":${int64(seconds)}`;
  return info;
}

/** A folder and all below it, in the JSON that `ncdu -f` reads. */
export function* ncduChunks(tree: Tree, root: FolderId, takenAt: number | null): Generator<Buffer> {
  const timestamp = takenAt === null ? undefined : Math.max(Math.floor(takenAt / 1000), 0);
  const about = JSON.stringify({ progname: 'dirscope', progver: version, timestamp });
  const self = tree.entryOf(root);
  const rootPath = encodeName(absolutePath(tree.rootPath, tree.pathOf(root)));

  let chunk = `[1,2,${about},\n[${infoFor(tree, self, rootPath)}}`;
  const stack = [{ cursor: new ListingCursor(tree, root), device: self.batch.devices[self.at] }];

  for (let parent = stack.at(-1); parent; parent = stack.at(-1)) {
    const ref = parent.cursor.next();
    if (!ref) {
      stack.pop();
      chunk += ']';
      continue;
    }

    const { batch, at, folder } = ref;
    const name = nameBytes(batch, at);
    const exclusion = exclusionFor(batch.flags[at]);
    if (exclusion) {
      chunk += `,\n{"name":${quoted(name)},"excluded":"${exclusion}"}`;
    } else if (folder === NO_FOLDER) {
      chunk += `,\n${infoFor(tree, ref, name, parent.device)}}`;
    } else {
      chunk += `,\n[${infoFor(tree, ref, name, parent.device)}}`;
      stack.push({
        cursor: new ListingCursor(tree, folder),
        device: batch.devices[at] || parent.device,
      });
    }

    if (chunk.length < CHUNK_LENGTH) continue;
    yield Buffer.from(chunk, 'latin1');
    chunk = '';
  }
  yield Buffer.from(`${chunk}]\n`, 'latin1');
}
