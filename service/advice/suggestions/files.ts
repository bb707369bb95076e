/** Picks out of each listing the files that a rule may be about. */

import { trashHolding } from '../../../native/engine/trash-locations';
import {
  Flag,
  isCountedAt,
  isMetadataAt,
  type Listing,
  nameAlone,
  Type,
} from '../../../shared/batch';
import { OLD_FILES } from '../../../shared/freeing';
import { absolutePath } from '../../../shared/paths';
import type { Suggestion } from '../../../shared/suggestions';
import { isTrash, lastChangeOf, toEntry } from '../../index/tree/entries';
import { type EntryRef, type FolderId, NO_FOLDER } from '../../index/tree/ids';
import { bytesOf } from '../../index/tree/totals';
import type { Tree } from '../../index/tree/tree';
import { EndingFilter } from '../../query/name-set';
import { afterHome, isProtectedFolder, slashedPathOf } from '../protected';
import { describeAge } from './age';
import { FILE_RULES, fileRuleFor } from './file-rules';
import { ARCHIVE_ENDINGS, folderNameFor } from './unpacked';

/** A smaller file is not worth a line. */
export const MIN_BYTES = 100_000;

const ENDINGS = new EndingFilter([
  ...FILE_RULES.flatMap(({ endings }) => endings ?? []),
  ...ARCHIVE_ENDINGS,
]);

const SYSTEM_FOLDER =
  /^\/(?:private\/)?var\/(?!home\b|tmp\b|folders\b)|\/System Volume Information$/;
const SYSTEM_FILE = /^(?:swapfile|swap\.img|(?:pagefile|swapfile|hiberfil)\.sys)$/i;
/** A home that has been copied elsewhere is not known as one, but its programs' folders still are. */
const PROGRAMS_FOLDER =
  /\/(?:\.[^/]+|Library\/(?:Application Support|Caches|Containers|Group Containers))$/;

const OTHER_NAMES = 'It has a hard link, so its space is freed only once that has gone too.';

/** An archive with a folder of its name beside it. */
export interface ArchivePair {
  archive: EntryRef;
  folder: FolderId;
}

/** Serves one search. Folders must come parents first. */
export class FileSearch {
  /** By path. */
  readonly found = new Map<string, Suggestion>();
  readonly archives: ArchivePair[] = [];

  private readonly now = Date.now();
  private readonly isUsersByFolder = new Map<FolderId, boolean>();
  /** Folders that have been found as a whole, as a file would be. */
  private readonly taken = new Set<FolderId>();

  constructor(
    private readonly tree: Tree,
    private readonly root: FolderId,
  ) {}

  hasTaken(folder: FolderId): boolean {
    return this.taken.has(folder);
  }

  /** It runs for every entry of a scan, so it decodes a name only when the numbers leave a chance. */
  lookIn(folder: FolderId, { batch, start, end }: Listing): void {
    const { tree } = this;
    if (tree.table.size[folder] < MIN_BYTES) return;

    for (let at = start; at < end; at++) {
      if (batch.sizes[at] < MIN_BYTES && batch.types[at] !== Type.Directory) continue;
      if (batch.allocated[at] < OLD_FILES.minBytes && !ENDINGS.mayMatch(batch, at)) continue;
      if (!isCountedAt(batch, at) || batch.flags[at] & Flag.Cloud || isMetadataAt(batch, at))
        continue;

      const ref = tree.entryAt(folder, at - start);
      if (batch.types[at] !== Type.File && !this.isSafariDownload(ref)) continue;
      if (!this.isUsers(folder)) return;
      this.consider(ref);
    }
  }

  /** Safari downloads into a folder, with a record of where the file comes from. */
  private isSafariDownload({ batch, at, folder }: EntryRef): boolean {
    return (
      folder !== NO_FOLDER &&
      nameAlone(batch, at).endsWith('.download') &&
      this.tree.slotOf(folder, 'Info.plist') >= 0
    );
  }

  private consider(ref: EntryRef): void {
    const { tree } = this;
    const name = nameAlone(ref.batch, ref.at);
    if (SYSTEM_FILE.test(name)) return;

    const unpackedName = folderNameFor(name);
    const unpacked = unpackedName ? tree.subfolderNamed(ref.parent, unpackedName) : NO_FOLDER;
    if (unpacked !== NO_FOLDER) this.archives.push({ archive: ref, folder: unpacked });

    const ageMs = this.now - lastChangeOf(tree, ref);
    const allocated = bytesOf(tree, ref, 'allocated');
    const rule = fileRuleFor({ name, folder: slashedPathOf(tree, ref.parent), allocated, ageMs });
    if (!rule || (ref.folder !== NO_FOLDER && rule.reason !== 'unfinished')) return;

    const entry = toEntry(tree, ref);
    const why = rule.why.replace('AGE', describeAge(ageMs));
    this.found.set(entry.path, {
      ...entry,
      group: rule.group,
      rule: rule.id,
      label: rule.label,
      why: entry.links ? `${why} ${OTHER_NAMES}` : why,
      reason: { kind: rule.reason },
    });
    if (ref.folder !== NO_FOLDER) this.taken.add(ref.folder);
  }

  /** Whether the user keeps files of their own there. It is slow, so it is asked only where it matters. */
  private isUsers(folder: FolderId): boolean {
    const { tree, root, isUsersByFolder } = this;
    const unknown: FolderId[] = [];
    let step = folder;
    for (; !isUsersByFolder.has(step); step = tree.table.parent[step]) {
      unknown.push(step);
      if (step === root) break;
    }

    let isUsers = isUsersByFolder.get(step) ?? true;
    for (const next of unknown.reverse()) {
      isUsers &&= !this.isOthers(next);
      isUsersByFolder.set(next, isUsers);
    }
    return isUsers;
  }

  private isOthers(folder: FolderId): boolean {
    const { tree, root } = this;
    const path = slashedPathOf(tree, folder);
    if (afterHome(path) === undefined && SYSTEM_FOLDER.test(path)) return true;
    if (
      folder === root
        ? trashHolding(absolutePath(tree.rootPath, tree.pathOf(root)))
        : PROGRAMS_FOLDER.test(path) || isTrash(tree, folder)
    )
      return true;
    return isProtectedFolder(tree, folder, root);
  }
}
