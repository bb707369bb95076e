import { CircleCheck, Trash2 } from 'lucide-react';
import { useState } from 'react';
import { describeFreed, describeFrees } from '../../shared/freeing';
import { runCommand } from '../commands';
import { useRemoval } from '../state/removal';
import { useFormats } from '../state/settings';
import type { Trash } from './use-findings';

/** What the last removal has really freed, if it was made since the page opened. */
export function Outcome({ trash: { summary, isPending } }: { trash: Trash }) {
  const formats = useFormats();
  const outcome = useRemoval((state) => state.lastOutcome);
  const [earlier] = useState(outcome);
  const freed = outcome && outcome !== earlier && describeFreed(outcome, formats);
  if (!freed) return null;

  if (outcome.kind !== 'trash') {
    return (
      <p className="outcome">
        <CircleCheck /> <span>{freed}</span>
      </p>
    );
  }

  // It may have been emptied in the file manager since.
  if (!isPending && summary?.count === 0) return null;

  const held = !isPending && summary?.count ? describeFrees(summary.frees, formats) : 'it';
  return (
    <p className="outcome">
      <Trash2 /> <span>Nothing is freed yet: the trash still holds {held}.</span>
      <button type="button" className="button" onClick={() => runCommand('emptyTrash')}>
        Empty Trash…
      </button>
    </p>
  );
}
