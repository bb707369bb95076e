import { printable } from '../../shared/names';
import { absolutePath, childPath, parentPath, pathFrom, rootName } from '../../shared/paths';
import { useSource } from '../state/source';

/** The path of an entry's parent for display, starting from the name of the current root. */
export function parentLabelOf(path: string): string {
  const { source, root } = useSource.getState();
  const top = rootName(absolutePath(source?.rootPath ?? '', root));
  if (path === root) return printable(top);

  const below = pathFrom(root, parentPath(path));
  return printable(below === '' ? top : childPath(top.replace(/[/\\]$/, ''), below));
}
