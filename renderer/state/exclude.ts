import { printable } from '../../shared/names';
import { absolutePath, baseName } from '../../shared/paths';
import { showDialog } from './dialog';
import { notify } from './notices';
import { selectOnly } from './selection';
import { changeSettings, useSettings } from './settings';
import { useSource } from './source';

/** Brackets make a wildcard plain text. A backslash would not, on Windows. */
function asLiteralGlob(path: string): string {
  return /[*?{(]/.test(path) ? path.replace(/[*?{([]/g, '[$&]') : path;
}

/** Adds a folder to the exclusions in Settings, by its absolute path. */
export function excludeFolder(path: string): void {
  const { source, root } = useSource.getState();
  if (!source || path === root) {
    notify('Select a folder within the open one to exclude it.');
    return;
  }

  const glob = absolutePath(source.rootPath, asLiteralGlob(path));
  const others = (): string[] => useSettings.getState().exclude.filter((one) => one !== glob);
  selectOnly(undefined);
  changeSettings({ exclude: [...others(), glob] });

  const undo = { label: 'Count It Again', run: async () => changeSettings({ exclude: others() }) };
  notify(
    `${printable(baseName(path))} is no longer counted. Settings lists the exclusions.`,
    'info',
    undo,
  );
}

/** Takes a folder's own exclusion out of Settings. A pattern may cover others too, so it stays. */
export function countAgain(path: string): void {
  const rootPath = useSource.getState().source?.rootPath ?? '';
  const own = [asLiteralGlob(path), path].map((one) => absolutePath(rootPath, one));
  const { exclude } = useSettings.getState();
  const others = exclude.filter((glob) => !own.includes(glob.replace(/[/\\]+$/, '')));

  if (others.length < exclude.length) {
    changeSettings({ exclude: others });
  } else {
    notify(
      `${printable(baseName(path))} is excluded by a pattern, in Settings or on the command line. Remove that to count it again.`,
      'info',
      { label: 'Open Settings', run: async () => showDialog('settings') },
    );
  }
}

export function offerToCountAgain(path: string): void {
  const action = { label: 'Count It Again', run: async () => countAgain(path) };
  notify(`${printable(baseName(path))} is excluded already.`, 'info', action);
}
