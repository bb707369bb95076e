/**
 * The system's trash does not always say that it failed over a file that is in use. This finds out,
 * since that is no reason to delete for good, as a drive without a trash is.
 */
import { engine } from '../../../native/backends/chosen';
import type { Freeing } from '../../../native/engine/freeing';
import { entriesBottomUp, inChunks, toRequest } from '../survey/chunks';
import type { SurveyedItem } from '../survey/survey';

/** Whether the item, or anything in it, is open in a program (Windows) or locked (macOS). */
export async function isLocked(
  item: SurveyedItem,
  { hasLockedEntry }: Pick<Freeing, 'hasLockedEntry'> = engine().backend.freeing,
): Promise<boolean> {
  if (!hasLockedEntry) return false;

  for (const chunk of inChunks(entriesBottomUp([item]))) {
    if (await hasLockedEntry(...toRequest(chunk))) return true;
  }
  return false;
}
