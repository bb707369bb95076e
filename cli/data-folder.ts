import { homedir } from 'node:os';
import { join } from 'node:path';
import { VisitStore } from '../service/history/visits/visit-store';
import { DirscopeError } from '../shared/errors';

/** The desktop app's own, where Electron puts it. */
function dataFolder(): string {
  const { DIRSCOPE_DATA, APPDATA, XDG_CONFIG_HOME } = process.env;
  if (DIRSCOPE_DATA) return DIRSCOPE_DATA;

  if (process.platform === 'win32')
    return join(APPDATA ?? join(homedir(), 'AppData/Roaming'), 'Dirscope');
  if (process.platform === 'darwin') return join(homedir(), 'Library/Application Support/Dirscope');
  return join(XDG_CONFIG_HOME || join(homedir(), '.config'), 'Dirscope');
}

/** Nothing for a user who has no home. */
export function findDataFolder(): string | undefined {
  try {
    return dataFolder();
  } catch {
    return undefined;
  }
}

/** The visits that the desktop app remembers. */
export function openVisitStore({ isReadOnly }: { isReadOnly: boolean }): VisitStore {
  const folder = findDataFolder();
  if (folder) return new VisitStore(join(folder, 'scans'), { isReadOnly });

  throw new DirscopeError(
    'ENOENT',
    'This user has no home to keep visits in. Name a folder in DIRSCOPE_DATA.',
  );
}
