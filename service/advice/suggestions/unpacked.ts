/** Whether the folder beside an archive holds what the archive does. */
import { Flag, isCountedAt } from '../../../shared/batch';
import { printable } from '../../../shared/names';
import { baseName, namesIn, parentPath } from '../../../shared/paths';
import { nameOf } from '../../index/tree/entries';
import { State } from '../../index/tree/folder-table';
import { type FolderId, NO_FOLDER } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import { inSlices, OBJECT_WORK, type Steps } from '../../jobs/steps';
import type { LocalFiles } from '../rebuildable/local-files';
import {
  gzippedTarMembers,
  type Member,
  type MemberReader,
  type Members,
  tarMembers,
  zipMembers,
} from './archive-members';

/** An archive without a reader is judged by its name and its size. */
const FORMATS: { endings: string[]; read?: MemberReader }[] = [
  { endings: ['.zip'], read: zipMembers },
  { endings: ['.tar'], read: tarMembers },
  { endings: ['.tar.gz', '.tgz'], read: gzippedTarMembers },
  { endings: ['.tar.xz', '.txz', '.tar.bz2', '.tbz2', '.tar.zst', '.7z', '.rar'] },
];

export const ARCHIVE_ENDINGS = FORMATS.flatMap(({ endings }) => endings);

/** What macOS adds to an archive, and its own unpacking leaves out. */
const MAC_EXTRAS = /(?:^|\/)(?:__MACOSX\/|\.DS_Store$|\._[^/]*$)/;
/** An archive of files that do not shrink is a little larger than they are. */
const MIN_SHARE_UNPACKED = 0.9;

const endingOf = (name: string): string | undefined =>
  ARCHIVE_ENDINGS.find((ending) => name.toLowerCase().endsWith(ending));

/** The name of the folder that an archive unpacks to. Nothing for any other file. */
export function folderNameFor(name: string): string | undefined {
  const ending = endingOf(name);
  return ending && name.slice(0, -ending.length);
}

/** The path of the first member that the folder lacks, or has at another size. */
function* firstMissing(
  tree: Tree,
  top: FolderId,
  members: readonly Member[],
): Steps<string | undefined> {
  // macOS and others spell an accent in different ways.
  const spellings = (name: string): string[] => [
    name,
    name.normalize('NFC'),
    name.normalize('NFD'),
  ];
  function slotOf(folder: FolderId, name: string): number {
    if (folder === NO_FOLDER || tree.has(folder, State.Removed)) return -1;
    for (const spelling of new Set(spellings(name))) {
      const slot = tree.slotOf(folder, spelling);
      if (slot >= 0) return slot;
    }
    return -1;
  }
  function subfolderOf(folder: FolderId, name: string): FolderId {
    const slot = slotOf(folder, name);
    return slot < 0 ? NO_FOLDER : tree.subfolderAt(folder, slot);
  }

  let last = { path: '', folder: top };
  for (const { path, size } of members) {
    const above = parentPath(path);
    if (above !== last.path)
      last = { path: above, folder: namesIn(above).reduce(subfolderOf, top) };

    const slot = slotOf(last.folder, baseName(path));
    if (slot < 0) return path;

    const { batch, at, folder } = tree.entryAt(last.folder, slot);
    const isHere =
      folder === NO_FOLDER && isCountedAt(batch, at) && !(batch.flags[at] & Flag.Cloud);
    if (!isHere || batch.sizes[at] !== size) return path;
    yield OBJECT_WORK;
  }
  return undefined;
}

/** Most archives hold one folder, which then is the unpacked one, or lies in it. */
async function missingFrom(
  tree: Tree,
  folder: FolderId,
  members: readonly Member[],
  signal?: AbortSignal,
): Promise<string | undefined> {
  const missing = await inSlices(firstMissing(tree, folder, members), signal);
  const top = `${namesIn(members[0].path)[0]}/`;
  if (missing === undefined || !members.every(({ path }) => path.startsWith(top))) return missing;

  const within = members.map(({ path, size }) => ({ path: path.slice(top.length), size }));
  return inSlices(firstMissing(tree, folder, within), signal);
}

export interface Archive {
  absolute: string;
  name: string;
  size: number;
}

/** `why` says what was compared, and `caution` what was not. */
export type Comparison = { objection: string } | { why: string; caution?: string };

/** Little enough to take a moment, so that every archive is at least looked into. */
const MIN_BYTES_EACH = 2 ** 18;

/** Compares names and sizes. It reads about `maxBytes` of all its archives together. */
export class UnpackedCheck {
  constructor(
    private readonly files: LocalFiles,
    private maxBytes: number,
    private readonly signal?: AbortSignal,
  ) {}

  async compare(archive: Archive, tree: Tree, folder: FolderId): Promise<Comparison> {
    const beside = `the folder “${printable(nameOf(tree, tree.entryOf(folder)))}” beside it`;
    const isLargeEnough = tree.table.size[folder] >= archive.size * MIN_SHARE_UNPACKED;

    const listed = await this.membersOf(archive).catch(() => this.signal?.throwIfAborted());
    if (!listed) return { objection: 'It cannot be read as an archive.' };

    const members = listed.files
      .map(({ path, size }) => ({ path: path.replace(/^(?:\.?\/)+/, ''), size }))
      .filter(({ path }) => !MAC_EXTRAS.test(path));
    if (listed.isComplete && members.length === 0) return { objection: 'It holds no files.' };

    const missing =
      members.length > 0 ? await missingFrom(tree, folder, members, this.signal) : undefined;
    if (missing !== undefined)
      return {
        objection: `Its ${printable(missing)} is missing from ${beside}, or has another size there.`,
      };

    if (listed.isComplete)
      return {
        why: `Every file in it is also in ${beside}, going by names and sizes. Contents were not compared.`,
      };
    if (!isLargeEnough) return { objection: `It is larger than ${beside}.` };

    const caution =
      members.length > 0
        ? 'Only its first files were looked for there, so it may hold others.'
        : 'It was not looked into, so it may hold files that the folder lacks.';
    return {
      why: `It seems to have been unpacked into ${beside}, which is large enough for that.`,
      caution,
    };
  }

  private async membersOf({ absolute, name }: Archive): Promise<Members> {
    const { read } = FORMATS.find(({ endings }) => endings.includes(endingOf(name) ?? '')) ?? {};
    if (!read) return { files: [], isComplete: false, bytesRead: 0 };

    const file = await this.files.open(absolute);
    const reading = read(file, Math.max(this.maxBytes, MIN_BYTES_EACH), this.signal);
    const members = await reading.finally(() => file.close());
    this.maxBytes -= members.bytesRead;
    return members;
  }
}
