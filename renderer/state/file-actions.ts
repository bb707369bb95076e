/** What can be done with the selected entries. */
import { create } from 'zustand';
import type { Reply } from '../../shared/contract';
import { escapeBadBytes } from '../../shared/names';
import { absolutePath } from '../../shared/paths';
import { service } from '../remote/connection';
import { showDialog } from './dialog';
import { notify, report } from './notices';
import { refreshRows } from './rows';
import { selectOnly, useSelection } from './selection';
import { currentFormats } from './settings';
import { useSource } from './source';

/** The most entries to open at once, since each may start a program. */
const MAX_LAUNCHED = 20;

export const useTrash = create<{ proposal?: Reply<'proposeTrash'> }>(() => ({}));

const selectedPaths = (): string[] => [...useSelection.getState().paths];

export async function launch(how: 'open' | 'reveal', paths = selectedPaths()): Promise<void> {
  if (paths.length > MAX_LAUNCHED) notify(`At most ${MAX_LAUNCHED} entries can be opened at once.`);
  else await service.launch({ paths, how });
}

export async function copyPaths(): Promise<void> {
  const rootPath = useSource.getState().source?.rootPath ?? '';
  const lines = selectedPaths().map((path) => escapeBadBytes(absolutePath(rootPath, path)));
  if (lines.length === 0) return;

  await navigator.clipboard.writeText(lines.join('\n'));
  notify(`Copied ${currentFormats().counted(lines.length, 'path')}.`);
}

export async function confirmTrash(): Promise<void> {
  const paths = selectedPaths();
  if (paths.length === 0) return;

  const proposal = await service.proposeTrash({ root: useSource.getState().root, paths });
  useTrash.setState({ proposal });
  showDialog('trash');
}

export async function trash(id: number): Promise<void> {
  const done = await service.trash({ id }).catch(report);
  if (!done) return;

  const { counted, count } = currentFormats();
  const [failure, ...others] = done.failures;
  selectOnly(failure?.path);
  if (done.moved > 0) notify(`Moved ${counted(done.moved, 'item')} to the trash.`);
  if (failure) {
    const more =
      others.length > 0 ? ` ${count(others.length)} more could not be moved either.` : '';
    notify(failure.message + more, 'problem');
  }
  await refreshRows();
}
