/** Tells a copy from its original by the marks that file managers and browsers add to its name. */
import { baseName } from '../../../shared/paths';

const COPY = '(?:copy|kopie|kopia|kopi|kopio|copie|c[oó]pia|копия|副本|复制|コピー|복사본)';
const ENDINGS = '(?:\\.[^./ ]+)*(?:/|$)';

const MARK = new RegExp(
  [
    // "Setup (1).deb", but not a year.
    `\\(\\d{1,3}\\)(?=[ (]|${ENDINGS})`,
    // "Setup copy 2.deb", "Setup - Copy.deb", "Setup_copy.deb".
    `[ _の-]${COPY}(?=(?:[ _-]?\\d{1,3}| \\(\\d{1,3}\\)|(?: -)? ${COPY})?${ENDINGS})`,
    // "Setup (another copy).deb", "Setup (Ann's conflicted copy 2024-01-01).deb".
    `\\((?:[^()/]* )?${COPY}(?: [^()/]*)?\\)`,
    // "Copy of Setup.deb", "Copy (2) of Setup.deb".
    `(?:^|/)${COPY}(?: \\(\\d{1,3}\\))? (?:of|von|van|de|di|av|af) `,
    '(?:\\.(?:bak|backup|old|orig|copy)|~)(?=/|$)',
    '\\.sync-conflict-',
  ].join('|'),
  'gi',
);

/** "Setup 2.deb", "Setup-1.deb", "Setup.deb.1". That is a mark only if a "Setup.deb" is there too. */
const BARE_NUMBER = new RegExp(`[ _.-]\\d{1,2}(?=${ENDINGS})`);

/** Takes the paths of equal entries. Gives how many marks of a copy each has, in all its names. */
export function countCopyMarks(paths: readonly string[]): number[] {
  const names = paths.map(baseName);
  const known = new Set(names);

  return names.map((name, index) => {
    const unnumbered = name.replace(BARE_NUMBER, '');
    const isNumbered = unnumbered !== name && known.has(unnumbered);
    return (paths[index].match(MARK)?.length ?? 0) + Number(isNumbered);
  });
}
