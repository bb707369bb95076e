/** Looks through a rebuildable folder for what no tool makes again. */
import { isFolderAt, nameAlone, Type } from '../../../shared/batch';
import { printable } from '../../../shared/names';
import { childPath, pathFrom } from '../../../shared/paths';
import type { EntryRef, FolderId } from '../../index/tree/ids';
import { visitFolders } from '../../index/tree/traverse';
import type { Tree } from '../../index/tree/tree';
import type { LocalFiles } from './local-files';
import { findMarker } from './markers';
import { PackageFiles } from './packages';
import type { Rule } from './rule';
import { VALUABLE_ENDINGS, type Valuable, valuableAt } from './valuables';

const MAX_NAMED = 3;

interface Suspect {
  entry: EntryRef;
  /** From the rebuildable folder. */
  path: string;
  kind: Valuable;
}

async function suspectsIn(
  tree: Tree,
  top: FolderId,
  rule: Rule,
  signal?: AbortSignal,
): Promise<Suspect[]> {
  const topPath = tree.pathOf(top);
  const suspects: Suspect[] = [];

  await visitFolders(
    tree,
    top,
    (folder, { batch, start, end }) => {
      for (let at = start; at < end; at++) {
        if (!VALUABLE_ENDINGS.mayMatch(batch, at)) continue;

        const isFolder = isFolderAt(batch, at);
        const name = nameAlone(batch, at);
        if (name === 'package.json' || (!isFolder && batch.types[at] !== Type.File)) continue;

        const path = childPath(pathFrom(topPath, tree.pathOf(folder)), name);
        const kind = valuableAt(path, isFolder);
        if (kind && !rule.toolsOwn?.test(path))
          suspects.push({ entry: tree.entryAt(folder, at - start), path, kind });
      }
      // Whatever lies deeper in a cache has been downloaded.
      return rule.cacheIn === undefined;
    },
    signal,
  );
  return suspects;
}

/** Names one of each kind before a second of any, so that many archives cannot hide a key. */
function sentenceFor(found: readonly Suspect[]): string {
  const isFirstOfKind = (one: Suspect): boolean =>
    found.find(({ kind }) => kind === one.kind) === one;
  const named = [...new Set([...found.filter(isFirstOfKind), ...found])].slice(0, MAX_NAMED);

  const pathsOf = (kind: Valuable): string[] =>
    named.filter((one) => one.kind === kind).map(({ path }) => printable(path));
  const kinds = [...new Set(named.map(({ kind }) => kind))];
  const parts = kinds.map((kind) => {
    const what = pathsOf(kind).length > 1 ? `${kind.slice('a '.length)}s` : kind;
    return `${what} (${pathsOf(kind).join(', ')})`;
  });
  if (found.length > named.length) parts.push(`${found.length - named.length} more like them`);
  const last = parts.pop();
  return `It holds what looks like ${parts.length > 0 ? `${parts.join(', ')} and ` : ''}${last}.`;
}

/** A sentence on the entries directly in a folder that its tool has not put there, or nothing. */
function strangersIn(tree: Tree, folder: FolderId, only: RegExp): string | undefined {
  const { batch, start, end } = tree.listingOf(folder);
  const names: string[] = [];
  for (let at = start; at < end; at++) {
    const name = nameAlone(batch, at);
    if (batch.types[at] !== Type.Sum && !only.test(name) && name !== '.DS_Store') names.push(name);
  }
  if (names.length === 0) return undefined;

  const more = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : '';
  const named = names.slice(0, MAX_NAMED).map(printable).join(', ');
  return `It holds what is no part of such a cache: ${named}${more}.`;
}

/** A sentence that names what may be lost with the folder, or nothing. */
export async function cautionFor(
  tree: Tree,
  folder: FolderId,
  { rule, files, signal }: { rule: Rule; files: LocalFiles; signal?: AbortSignal },
): Promise<string | undefined> {
  const packages = new PackageFiles(tree, folder, files);
  const topPath = tree.pathOf(folder);
  const found: Suspect[] = [];

  for (const suspect of await suspectsIn(tree, folder, rule, signal)) {
    const { path, entry, kind } = suspect;
    if (!(await packages.has(childPath(topPath, path), entry, kind))) found.push(suspect);
  }
  if (found.length > 0) return sentenceFor(found);

  const marker = findMarker(tree, folder, Object.keys(rule.cautions ?? {}));
  return marker ? rule.cautions?.[marker] : rule.only && strangersIn(tree, folder, rule.only);
}
