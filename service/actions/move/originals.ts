/** A rename takes a folder whole. After a copy each entry in it has to be deleted, and this foresees the trouble. */
import { Type } from '../../../shared/batch';
import { printable } from '../../../shared/names';
import { filesHeldOpen } from '../../advice/space/open-files';
import { Denials } from '../review/permissions';
import { entriesBottomUp } from '../survey/chunks';
import type { SurveyedItem } from '../survey/survey';
import { named } from './words';

export interface OriginalTrouble {
  /** The name of an entry that the user may not delete. */
  denied?: string;
  /** The names of the files that a program has open, as a list in words. */
  heldOpen?: string;
}

export async function checkOriginals(
  items: readonly SurveyedItem[],
  signal: AbortSignal,
): Promise<(item: SurveyedItem) => OriginalTrouble> {
  if (items.length === 0) return () => ({});

  const denials = await Denials.within(items, signal);
  const heldOpen = await filesHeldOpen(items.map(({ absolute }) => absolute));

  return (item) => {
    const [denied] = denials.sampleIn(item)?.names ?? [];
    const open = [...entriesBottomUp([item])].filter(
      ({ batch, at }) => batch.types[at] === Type.File && heldOpen.get(batch, at),
    );
    return {
      denied: denied && printable(denied),
      heldOpen: open.length > 0 ? named(open) : undefined,
    };
  };
}
