/**
 * The desktop's trash fails without a code, so a file that is in use looks like a drive that has no
 * trash. This tells them apart, since only the second is a reason to delete for good.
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
