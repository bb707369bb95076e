/** Tells from a cache's path whose it is. */
import { capitalized } from '../../../shared/format';
import { printable } from '../../../shared/names';
import { endingPattern, PROGRAM_HOMES } from '../home-layout';

export interface Program {
  /** Printable. */
  name: string;
  /** What its processes may be called, in lower case and without `.exe`. */
  processes: string[];
}

/** A program's folder, its name and its processes. Most Electron apps need no row: all three agree. */
const PROGRAMS: [folder: RegExp, name: string, ...processes: string[]][] = [
  [/^google[-/]chrome/, 'Google Chrome', 'chrome'],
  [/^chromium/, 'Chromium', 'chromium-browser', 'chrome'],
  [/^microsoft[- /]edge/, 'Microsoft Edge', 'msedge'],
  [/^bravesoftware/, 'Brave', 'brave browser'],
  [/^vivaldi/, 'Vivaldi', 'vivaldi-bin'],
  [/^(?:opera\b|com\.operasoftware)/, 'Opera'],
  [/^(?:mozilla\/)?firefox/, 'Firefox', 'firefox-bin', 'firefox-esr'],
  [/^thunderbird/, 'Thunderbird', 'thunderbird-bin'],
  [/^epiphany/, 'GNOME Web', 'epiphany'],
  [/^(?:microsoft\/teams|packages\/msteams)/, 'Microsoft Teams', 'teams', 'ms-teams', 'msteams'],
  [/^microsoft\/windows$/, 'File Explorer', 'explorer'],
  [/^code - insiders/, 'VS Code Insiders', 'code-insiders', 'code - insiders'],
  [/^(?:code\b|(?:microsoft\/)?vscode-cpptools)/, 'VS Code', 'code', 'code-oss', 'code helper'],
  [/^vscodium/, 'VSCodium', 'codium'],
  [/^signal/, 'Signal', 'signal-desktop'],
  [/^jetbrains\/(?:intellij)?idea/, 'IntelliJ IDEA', 'idea', 'idea64'],
  [/^google\/androidstudio/, 'Android Studio', 'studio', 'studio64'],
];

const BELOW_PROGRAM_HOME = new RegExp(`^.*${endingPattern(PROGRAM_HOMES)}/(.+)$`, 's');

/** As `Slack`, `com.apple.Safari`, `JetBrains/PyCharmCE2024.1` or `Packages/Maker.App_8wekyb3d8`. */
function nameIn(folder: string): string {
  const [first, second = first] = folder.split('/');
  if (first === 'JetBrains') return second.replace(/(?:CE)?[\d.]*$/, '') || first;

  const name = /^(?:Packages|Microsoft|Google)$/.test(first) ? second.replace(/_\w+$/, '') : first;
  return /^\w+\..*?([a-z][^.]*)$/i.exec(name)?.[1] ?? name;
}

/** Takes the path of the folder above the cache, as in a usual home. */
export function programAt(path: string): Program {
  const folder = BELOW_PROGRAM_HOME.exec(path)?.[1] ?? '';
  const known = PROGRAMS.find(([pattern]) => pattern.test(folder.toLowerCase()));
  const [, name, ...others] = known ?? [undefined, capitalized(nameIn(folder))];

  const own = name.toLowerCase();
  return { name: printable(name), processes: [own, `${own}64`, ...others] };
}

/** Fills the program into a rule's text. */
export function withProgram(text: string, program: Program | undefined): string {
  return program ? text.replace('PROGRAM', () => program.name) : text;
}
