import { printable } from '../../shared/names';
import { absolutePath, childPath, parentPath, pathFrom, rootName } from '../../shared/paths';
import { useSource } from '../state/source';

/** A path for display, starting from the name of the current root. */
export function pathLabelOf(path: string): string {
  const { source, root } = useSource.getState();
  const top = rootName(absolutePath(source?.rootPath ?? '', root));
  const below = pathFrom(root, path);
  return printable(below === '' ? top : childPath(top.replace(/[/\\]$/, ''), below));
}

export function parentLabelOf(path: string): string {
  return pathLabelOf(path === useSource.getState().root ? path : parentPath(path));
}
