/** Judges a suggested file in the basket again, from a fresh survey, by the rule that offered it. */
import { basename, dirname, join } from 'node:path';
import { isFolderAt } from '../../../shared/batch';
import { printable } from '../../../shared/names';
import { pathBelow } from '../../../shared/paths';
import { slashed } from '../../advice/protected';
import { LocalFiles } from '../../advice/rebuildable/local-files';
import { fileRuleFor } from '../../advice/suggestions/file-rules';
import { folderNameFor, UnpackedCheck } from '../../advice/suggestions/unpacked';
import { ROOT } from '../../index/tree/ids';
import { updateTotals } from '../../index/tree/totals';
import { Tree } from '../../index/tree/tree';
import { graftSurvey } from '../survey/graft';
import { surveyAbsolute } from '../survey/survey';
import type { Candidate } from './candidate';

/** `objection` says why it would no longer be offered. `caution` is the one that the list would give. */
export interface Recheck {
  objection?: string;
  caution?: string;
  /** What the rule calls it. */
  label?: string;
}

/** Of each archive. Unpacking so much takes a few seconds. */
const ARCHIVE_BYTES = 512 * 2 ** 20;

const NO_LONGER = {
  unfinished: 'This download has gone on since, and may still be running.',
  installer: 'It is no longer an old installer or disk image.',
};

export function recheckFile(
  { item, contents }: Candidate,
  reason: keyof typeof NO_LONGER,
): Recheck {
  const rule = fileRuleFor({
    name: basename(item.absolute),
    folder: slashed(dirname(item.absolute)),
    allocated: contents.allocated,
    ageMs: Date.now() - (contents.lastChange ?? Number.NaN),
  });
  return rule?.reason === reason ? {} : { objection: NO_LONGER[reason] };
}

/** An item of the same removal. */
export interface Going {
  absolute: string;
  /** A tool makes it again. */
  comesBack: boolean;
}

export async function recheckUnpacked(
  { item: { absolute }, contents }: Candidate,
  going: readonly Going[],
  signal: AbortSignal,
): Promise<Recheck> {
  const name = basename(absolute);
  const folderName = folderNameFor(name);
  if (!folderName) return { objection: 'It is no archive.' };

  const folder = join(dirname(absolute), folderName);
  const subject = `Its unpacked folder, “${printable(folderName)}”,`;
  if (going.some((other) => other.absolute === folder))
    return { objection: `${subject} is to go too.` };
  if (going.some((other) => !other.comesBack && pathBelow(folder, other.absolute)))
    return { objection: `${subject} is to lose some of its files too.` };

  const [item] = await surveyAbsolute([folder], { signal, skipsMountedItems: true });
  const { self } = item;
  if (!self || !isFolderAt(self.batch, self.at))
    return { objection: `${subject} is no longer there.` };

  const tree = new Tree(folder, { batch: self.batch, start: self.at, end: self.at + 1 });
  await graftSurvey(tree, ROOT, item, signal);
  updateTotals(tree);

  const check = new UnpackedCheck(new LocalFiles(tree), ARCHIVE_BYTES, signal);
  return check.compare({ absolute, name, size: contents.size }, tree, ROOT);
}
