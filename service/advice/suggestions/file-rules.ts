/**
 * The rules for single files. To add one, add a row. The first that fits decides, so a file is in
 * one group only. They go by a file's name, place and age alone, and the review asks them again.
 */
import { OLD_FILES } from '../../../shared/freeing';
import { kindOf } from '../../../shared/kinds';
import type { Reason } from '../../../shared/picks';
import type { SuggestionGroup } from '../../../shared/suggestions';
import { DAY } from '../../../shared/visits';

export interface FileFacts {
  name: string;
  /** The slashed, absolute path of the folder that it lies in. */
  folder: string;
  allocated: number;
  /** The time since it was last written to. NaN if that is unknown. */
  ageMs: number;
}

export interface FileRule {
  id: string;
  label: string;
  group: SuggestionGroup;
  reason: Exclude<Reason['kind'], 'search'>;
  /** In lower case. Without any, the rule is for large files of every kind. */
  endings?: string[];
  minAgeMs: number;
  /** Further evidence, where an ending does not say enough. */
  fits?(facts: FileFacts): boolean;
  /** AGE stands for the time since it was last written to. */
  why: string;
}

const words = (text: string): string[] => text.split(' ');

const DOWNLOADS =
  /\/(?:downloads?|téléchargements|descargas|scaricati|transferências|pobrane|hämtningar|загрузки|下载|ダウンロード|다운로드)(?:\/|$)/iu;

/** Words for a processor, a system or an installer. A date such as 12.06.2019 is no version. */
const SOFTWARE_WORD =
  /(?<![a-z])(?:amd64|x86|x64|arm64|aarch64|armhf|i[36]86|linux|[a-z]?ubuntu|debian|fedora|raspios|macos|win(?:dows)?[ _-]?\d+)(?![a-z])|install(?:er|\d*\.)|setup[^a-z]/i;
const VERSION = /(?<![\d.])(?!\d\d?\.\d\d?\.(?:19|20)?\d\d(?!\d))\d{1,3}\.\d+/;

/** What people call an image that they have made themselves. */
const OWN_IMAGE =
  /backup|clone|rescued|vault|encrypted|family|wedding|holiday|photos|(?<![a-z])(?:disk|vm)\d*(?![a-z])/i;

const isDownloaded = ({ folder }: FileFacts): boolean => DOWNLOADS.test(folder.normalize());
const isSoftware = (facts: FileFacts): boolean =>
  SOFTWARE_WORD.test(facts.name) || (VERSION.test(facts.name) && isDownloaded(facts));

/** A publisher's name for an image has a version or no space. A browser may add ` (1)` to it. */
const isOwnImage = ({ name }: FileFacts): boolean =>
  OWN_IMAGE.test(name) || (name.replace(/ \(\d+\)/, '').includes(' ') && !VERSION.test(name));

const UNFINISHED = {
  id: 'unfinished-download',
  label: 'Unfinished download',
  group: 'check',
  reason: 'unfinished',
  minAgeMs: DAY,
  why: 'This download was never finished, and nothing has been added to it for AGE.',
} as const;

const INSTALLER = {
  id: 'installer',
  label: 'Old installer',
  group: 'check',
  reason: 'installer',
  minAgeMs: 30 * DAY,
  why: 'It looks like an installer, and is AGE old. What was installed from it stays. Keep it if you could not download it again.',
} as const;

const DISK_IMAGE = {
  ...INSTALLER,
  id: 'disk-image',
  label: 'Old disk image',
  why: 'It looks like a downloaded disk image, and is AGE old. Keep it if you could not download it again.',
} as const;

export const FILE_RULES: readonly FileRule[] = [
  { ...UNFINISHED, endings: words('.crdownload .opdownload .!qb .!ut') },
  {
    ...UNFINISHED,
    // Other programs use these too. A download has them after its own ending, as in `film.mkv.part`.
    endings: words('.part .partial .download .filepart'),
    fits: (facts) =>
      isDownloaded(facts) ||
      kindOf(facts.name.toLowerCase().split('.').slice(1).at(-2) ?? '') !== 'other',
  },

  { ...INSTALLER, endings: words('.deb .rpm .msi .msix .msixbundle .appx .appxbundle .xip') },
  {
    ...INSTALLER,
    endings: words('.pkg .apk'),
    fits: (facts) => isDownloaded(facts) || isSoftware(facts),
  },
  {
    ...INSTALLER,
    // Most such files are the program itself.
    endings: words('.exe .run'),
    fits: (facts) =>
      /setup|(?<!un)install/i.test(facts.name) ||
      (isDownloaded(facts) && VERSION.test(facts.name) && !/portable/i.test(facts.name)),
  },
  {
    ...DISK_IMAGE,
    // Elsewhere, and with another name, it may be a home video or an encrypted folder.
    endings: words('.iso .dmg'),
    fits: (facts) => (isDownloaded(facts) || isSoftware(facts)) && !isOwnImage(facts),
  },
  {
    ...DISK_IMAGE,
    // Virtual machines and copies of memory cards have this ending too.
    endings: words('.img .img.xz .img.gz'),
    fits: (facts) => isDownloaded(facts) && isSoftware(facts) && !isOwnImage(facts),
  },

  {
    id: 'old-file',
    label: 'Large old file',
    group: 'move',
    reason: 'personal',
    minAgeMs: OLD_FILES.minAgeMs,
    fits: ({ allocated }) => allocated >= OLD_FILES.minBytes,
    why: 'It has not changed for AGE. On another drive you keep it, and get its space back here.',
  },
];

export function fileRuleFor(facts: FileFacts): FileRule | undefined {
  const name = facts.name.toLowerCase();
  return FILE_RULES.find(
    ({ endings, minAgeMs, fits }) =>
      facts.ageMs >= minAgeMs &&
      (endings?.some((ending) => name.endsWith(ending)) ?? true) &&
      (fits?.(facts) ?? true),
  );
}
