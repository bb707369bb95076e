/** What can be done with the selected entries. */
import { escapeBadBytes } from '../../shared/names';
import { absolutePath } from '../../shared/paths';
import type { Request } from '../../shared/requests';
import { service } from '../remote/connection';
import { notify } from './notices';
import { shownSelection } from './selection';
import { currentFormats } from './settings';
import { useSource } from './source';

/** The most entries to open at once, since each may start a program. */
const MAX_LAUNCHED = 20;

export async function launch(how: Request<'launch'>['how'], paths: string[]): Promise<void> {
  if (paths.length > MAX_LAUNCHED) notify(`At most ${MAX_LAUNCHED} entries can be opened at once.`);
  else await service.launch({ paths, how });
}

export async function copyPaths(): Promise<void> {
  const rootPath = useSource.getState().source?.rootPath ?? '';
  const lines = (await shownSelection()).map((path) =>
    escapeBadBytes(absolutePath(rootPath, path)),
  );
  if (lines.length === 0) return;

  await navigator.clipboard.writeText(lines.join('\n'));
  notify(`Copied ${currentFormats().counted(lines.length, 'path')}.`);
}
