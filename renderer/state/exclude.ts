import { printable } from '../../shared/names';
import { absolutePath, baseName } from '../../shared/paths';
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
