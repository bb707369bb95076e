import type { Entry } from '../../shared/entry';
import { printable } from '../../shared/names';
import { absolutePath, baseName } from '../../shared/paths';
import { showDialog } from './dialog';
import { type Cause, notify, whileState } from './notices';
import { selectOnly } from './selection';
import { changeSettings, currentFormats, useSettings } from './settings';
import { useSource } from './source';

/** Brackets make a wildcard plain text. A backslash would not, on Windows. */
function asLiteralGlob(path: string): string {
  return /[*?{(]/.test(path) ? path.replace(/[*?{([]/g, '[$&]') : path;
}

/** The start of a sentence about some folders. */
function subjectOf(paths: readonly string[]): string {
  return paths.length === 1
    ? `${printable(baseName(paths[0]))} is`
    : `${currentFormats().counted(paths.length, 'folder')} are`;
}

/** For a notice that holds only for the exclusions as they are now. */
function whileNoneIsRemoved(globs = useSettings.getState().exclude): Cause {
  return whileState(useSettings, ({ exclude }) => {
    const present = new Set(exclude);
    return globs.every((glob) => present.has(glob));
  });
}

/** Of these entries, those that can be excluded or are already. The open folder is neither. */
export function excludableAmong(entries: readonly Entry[]): Entry[] {
  const { root } = useSource.getState();
  return entries.filter(({ type, path }) => type === 'directory' && path !== root);
}

/** Adds folders to the exclusions in Settings, by their absolute paths. */
function addExclusions(paths: readonly string[]): void {
  const rootPath = useSource.getState().source?.rootPath ?? '';
  const globs = new Set(paths.map((path) => absolutePath(rootPath, asLiteralGlob(path))));
  const others = (): string[] => useSettings.getState().exclude.filter((one) => !globs.has(one));
  selectOnly(undefined);
  changeSettings({ exclude: [...others(), ...globs] });

  notify(
    `${subjectOf(paths)} no longer counted. Settings lists the exclusions.`,
    'info',
    { label: countAgainLabelOf(paths), run: async () => changeSettings({ exclude: others() }) },
    whileNoneIsRemoved([...globs]),
  );
}

function countAgainLabelOf(paths: readonly string[]): string {
  return paths.length === 1 ? 'Count It Again' : 'Count Them Again';
}

/** Takes folders' own exclusions out of Settings. A pattern may cover others too, so it stays. */
export function countAgain(paths: readonly string[]): void {
  const rootPath = useSource.getState().source?.rootPath ?? '';
  const globsOf = (path: string): string[] =>
    [asLiteralGlob(path), path].map((one) => absolutePath(rootPath, one));
  const bare = (glob: string): string => glob.replace(/[/\\]+$/, '');

  const { exclude } = useSettings.getState();
  const own = new Set(paths.flatMap(globsOf));
  const others = exclude.filter((glob) => !own.has(bare(glob)));
  if (others.length < exclude.length) changeSettings({ exclude: others });

  const saved = new Set(exclude.map(bare));
  const byPattern = paths.filter((path) => !globsOf(path).some((glob) => saved.has(glob)));
  if (byPattern.length === 0) return;

  notify(
    `${subjectOf(byPattern)} excluded by a pattern, in Settings or on the command line. Remove that to count ${byPattern.length === 1 ? 'it' : 'them'} again.`,
    'info',
    { label: 'Open Settings', run: async () => showDialog('settings') },
    whileNoneIsRemoved(),
  );
}

/** Excludes the folders among some entries. If all are excluded already, it offers the opposite. */
export function excludeFolders(entries: readonly Entry[]): void {
  const folders = excludableAmong(entries);
  const paths = folders.map(({ path }) => path);
  const counted = folders.filter(({ leftOut }) => leftOut !== 'excluded');

  if (folders.length === 0) {
    notify('Select a folder within the open one to exclude it.');
  } else if (counted.length > 0) {
    addExclusions(counted.map(({ path }) => path));
  } else {
    const action = { label: countAgainLabelOf(paths), run: async () => countAgain(paths) };
    notify(`${subjectOf(paths)} excluded already.`, 'info', action, whileNoneIsRemoved());
  }
}
