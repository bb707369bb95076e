import { create } from 'zustand';
import { service } from '../remote/connection';
import { showDialog } from './dialog';
import { notify } from './notices';
import { shownSelection } from './selection';

/** The paths of the two folders that the Compare Folders dialog is about. */
export const useComparedFolders = create(() => ({ a: '', b: '' }));

export async function compareSelectedFolders(): Promise<void> {
  const paths = await shownSelection();
  const entries = paths.length === 2 ? await service.entries({ paths }) : [];
  const [a, b] = entries.filter(({ type }) => type === 'directory');
  if (!a || !b) {
    notify('Select two folders to compare them.');
    return;
  }

  useComparedFolders.setState({ a: a.path, b: b.path });
  showDialog('compareFolders');
}
