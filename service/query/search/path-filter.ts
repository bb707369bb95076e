/** `path:`, which looks at an entry's path from the folder that is being searched. */
import { globToRegExp } from '../../../native/engine/glob';
import { nameAt } from '../../../shared/batch';
import {
  absolutePath,
  childPath,
  pathBelow,
  pathFrom,
  rootName,
  separatorOf,
} from '../../../shared/paths';
import { type FolderId, NO_FOLDER } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import type { Predicate } from './filters';
import { foldCase } from './words';

/** Takes a path that starts with a slash, and for a folder also ends with one. */
type PathTest = (path: string) => boolean;

/**
 * Text may be anywhere in a path, unless it starts at the top: as an absolute path, with `./`, or
 * with the searched folder's own name, as the window writes it.
 */
function pathFromTop(typed: string, tree: Tree, root: FolderId): string | undefined {
  const top = absolutePath(tree.rootPath, tree.pathOf(root));
  if (typed.startsWith('./')) return typed.slice(2);

  const afterName = pathBelow(rootName(top), typed);
  const isEntry =
    afterName && tree.find(childPath(tree.pathOf(root), afterName.replace(/\/$/, '')));
  return isEntry ? afterName : pathBelow(top, typed);
}

function testFor(typed: string, isLiteral: boolean, tree: Tree, root: FolderId): PathTest {
  const below = pathFromTop(typed, tree, root);
  const slashed = separatorOf(tree.rootPath) === '/' ? typed : typed.replaceAll('\\', '/');
  const text = below === undefined ? slashed : `/${below}`;

  if (isLiteral || !/[*?]/.test(text)) {
    const wanted = foldCase(text);
    if (below === undefined) return (path) => foldCase(path).includes(wanted);

    // The path of an entry means that entry, and not its siblings whose names start alike.
    const isWhole =
      !text.endsWith('/') && tree.find(childPath(tree.pathOf(root), below)) !== undefined;
    return (path) => `${foldCase(path)}/`.startsWith(isWhole ? `${wanted}/` : wanted);
  }

  const glob = (text.startsWith('/') ? text.slice(1) : `**/${text}`).replace(/\/$/, '/**');
  const expression = globToRegExp(glob.normalize('NFC'), { ignoreCase: true });
  return (path) => expression.test(path.slice(1).replace(/\/$/, '').normalize('NFC'));
}

export function byPath(typed: string, isLiteral: boolean): Predicate {
  let prepared: { tree: Tree; root: FolderId; rootPath: string; test: PathTest } | undefined;

  return ({ parent, batch, at, folder }, tree, root) => {
    if (prepared?.tree !== tree || prepared.root !== root) {
      prepared = {
        tree,
        root,
        rootPath: tree.pathOf(root),
        test: testFor(typed, isLiteral, tree, root),
      };
    }

    const above = parent === root ? '' : `/${pathFrom(prepared.rootPath, tree.pathOf(parent))}`;
    return prepared.test(`${above}/${nameAt(batch, at)}${folder === NO_FOLDER ? '' : '/'}`);
  };
}
