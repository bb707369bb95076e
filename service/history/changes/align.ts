import { DirscopeError } from '../../../shared/errors';
import { pathBelow } from '../../../shared/paths';
import { type FolderId, NO_FOLDER, ROOT } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import { BaselineMap } from './baseline-map';

/**
 * Pairs a tree with an earlier one. If one root lies within the other, the same folders are
 * compared. If not, the two roots are. A tree that is still being scanned needs a `findFolder`
 * that reads its way to a path.
 */
export async function alignByPath(
  tree: Tree,
  earlier: Tree,
  findFolder: (path: string) => FolderId | Promise<FolderId> = (path) => tree.folderAt(path),
): Promise<BaselineMap> {
  const inEarlier = pathBelow(earlier.rootPath, tree.rootPath);
  const inThis = pathBelow(tree.rootPath, earlier.rootPath);
  const earlierAnchor = inEarlier ? earlier.folderAt(inEarlier) : ROOT;
  const anchor = inThis ? await findFolder(inThis) : ROOT;

  if (anchor === NO_FOLDER || earlierAnchor === NO_FOLDER) {
    throw new DirscopeError('ENOENT', 'That scan and this one have no folder in common.');
  }
  return new BaselineMap(tree, earlier, anchor, earlierAnchor);
}
