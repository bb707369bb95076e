/** Tells the files that came with an installed package from those that were put there later. */
import { join } from 'node:path';
import { modifiedAt } from '../../../shared/batch';
import { absolutePath, childPath } from '../../../shared/paths';
import type { EntryRef, FolderId } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import type { LocalFiles } from './local-files';
import { isCommonKey, type Valuable } from './valuables';

/** Each gives the path up to a package's folder, and the path within that. */
const IN_NODE_PACKAGE = /^((?:.*\/)?node_modules\/(?:@[^/]+\/)?[^./@][^/]*)\/(.+)$/s;
const IN_PYTHON_PACKAGE = /^(.*?\/site-packages)\/([^/]+)(?:\/(.+))?$/s;

const SAMPLES =
  /(?:^|\/)_*(?:tests?|testing|test[-_]?(?:data|files|certs|vectors)|specs?|fixtures?|mocks?|examples?|samples?|demos?|docs?|bench(?:marks?)?)_*\//i;
/** Installing a package takes less than this, so a file that is newer by more came later. */
const INSTALL_MS = 10 * 60_000;

/** Serves one rebuildable folder. Paths are from the scan's root. */
export class PackageFiles {
  private readonly records = new Map<string, Promise<string>>();

  constructor(
    private readonly tree: Tree,
    private readonly top: FolderId,
    private readonly files: LocalFiles,
  ) {}

  async has(path: string, entry: EntryRef, kind: Valuable): Promise<boolean> {
    const topPath = this.tree.pathOf(this.top);
    const isBelowTop = (found: RegExpExecArray | null): found is RegExpExecArray =>
      found !== null && found[1].length > topPath.length;

    const python = IN_PYTHON_PACKAGE.exec(path);
    if (isBelowTop(python)) {
      const [, site, name, within] = python;
      if (within && (kind === 'a release archive' || SAMPLES.test(within))) return true;
      return this.isRecorded(site, within ? childPath(name, within) : name, entry);
    }

    const node = IN_NODE_PACKAGE.exec(path);
    if (!isBelowTop(node)) return false;

    const [, folder, within] = node;
    if (kind === 'a release archive' || SAMPLES.test(within)) return true;
    return isCommonKey(path) && this.isAsOldAsPackage(folder, entry);
  }

  /** Python's installers list each file in a RECORD, as `path,hash,size`. */
  private async isRecorded(site: string, path: string, { batch, at }: EntryRef): Promise<boolean> {
    const reading = this.records.get(site) ?? this.readRecords(site);
    this.records.set(site, reading);
    const records = await reading;

    const start = records.indexOf(`\n${path},`);
    if (start < 0) return false;

    // A database that a package ships, and that has grown since, holds the user's data.
    const line = records.slice(start + 1, records.indexOf('\n', start + 1));
    const size = line.slice(line.lastIndexOf(',') + 1).trim();
    return size === '' || Number(size) === batch.sizes[at];
  }

  private async readRecords(site: string): Promise<string> {
    const folder = absolutePath(this.tree.rootPath, site);
    let records = '\n';
    for (const name of await this.files.namesIn(folder).catch(() => [])) {
      if (name.endsWith('.dist-info'))
        records += `${await this.files.textOf(join(folder, name, 'RECORD'))}\n`;
    }
    return records;
  }

  /** npm keeps no list of a package's files, so only their times tell. */
  private isAsOldAsPackage(folder: string, { batch, at }: EntryRef): boolean {
    const manifest = this.tree.find(childPath(folder, 'package.json'));
    if (!manifest) return false;
    return modifiedAt(batch, at) <= modifiedAt(manifest.batch, manifest.at) + INSTALL_MS;
  }
}
