import { TriangleAlert, X } from 'lucide-react';
import type { Formats } from '../shared/format';
import type { InterruptedJob } from '../shared/journal';
import { printable } from '../shared/names';
import { IconButton } from './parts/buttons';
import {
  dismissInterrupted,
  finishInterrupted,
  loadInterruptedJobs,
  reverseInterrupted,
  useInterrupted,
} from './state/journal';
import { report } from './state/notices';
import { useFormats } from './state/settings';

const DOING: Record<string, (items: string) => string> = {
  trash: (items) => `moving ${items} to the trash`,
  delete: (items) => `deleting ${items} for good`,
  emptyTrash: (items) => `deleting ${items} from the trash`,
  move: (items) => `moving ${items}`,
  putBack: (items) => `putting back ${items}`,
};

function howFar(
  { count, doneCount, planned, remaining, unplugged }: InterruptedJob,
  formats: Formats,
): string {
  if (unplugged) return `Connect the drive at ${printable(unplugged)} to see how far it got.`;
  if (doneCount === count) return 'It had done all of it.';

  const done = `It had finished ${doneCount === 0 ? 'none' : formats.count(doneCount)}`;
  const files = `${formats.count(remaining.files)} of ${formats.counted(planned.files, 'file')}`;
  return `${done}, with ${files} (${formats.bytes(remaining.size)}) still to go.`;
}

/** Says what a crash or a kill has cut short, one job at a time. */
export function InterruptedBanner() {
  const formats = useFormats();
  const job = useInterrupted(({ jobs }) => jobs.at(0));
  if (!job) return null;

  const run = (action: (job: InterruptedJob) => Promise<void>) => () => action(job).catch(report);
  return (
    <div className="banner" role="alert">
      <TriangleAlert />
      <span>
        Dirscope was interrupted while {DOING[job.kind](formats.counted(job.count, 'item'))} (
        <bdi>{printable(job.root)}</bdi>, {formats.date(job.startedAt)}). {howFar(job, formats)}
      </span>
      {job.unplugged && (
        <button type="button" className="button" onClick={run(loadInterruptedJobs)}>
          Check Again
        </button>
      )}
      {!job.unplugged && (job.remainder || job.putBackRemainder) && (
        <button type="button" className="button" onClick={run(finishInterrupted)}>
          {job.remainder ? 'Finish…' : 'Finish'}
        </button>
      )}
      {!job.unplugged && job.canReverse && (
        <button type="button" className="button" onClick={run(reverseInterrupted)}>
          Put Back
        </button>
      )}
      <IconButton icon={X} label="Leave it as it is" onClick={run(dismissInterrupted)} />
    </div>
  );
}
