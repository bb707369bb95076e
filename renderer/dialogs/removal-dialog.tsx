/** The one dialog for all removal. It shows one step at a time: see state/removal.ts. */
import { capitalized } from '../../shared/format';
import type { RemovalKind } from '../../shared/freeing';
import { printable } from '../../shared/names';
import { cancelRemoval, type Failures, reviewUntrashable, useRemoval } from '../state/removal';
import { useFormats } from '../state/settings';
import { useSource } from '../state/source';
import { Dialog } from './dialog';
import { ReviewStep } from './review-step';

const WORKING_TITLES: Record<RemovalKind | 'undo', string> = {
  undo: 'Putting back',
  trash: 'Moving to the trash',
  move: 'Moving',
  delete: 'Deleting for good',
  emptyTrash: 'Emptying the trash',
};

function WorkingStep({ kind }: { kind: keyof typeof WORKING_TITLES }) {
  const formats = useFormats();
  const { phase, done = 0, checked, total } = useSource((state) => state.status?.removal) ?? {};
  const steps = {
    measuring: [
      'Measuring',
      `${formats.counted(done, 'entry', 'entries')} so far. Nothing has been removed.`,
    ],
    comparing: [
      'Comparing with the copies that stay',
      `${formats.bytes(done)} of ${formats.bytes(total ?? 0)}. Nothing has been removed.`,
    ],
    copying: [
      WORKING_TITLES[kind],
      `${formats.bytes(done)} of ${formats.bytes(total ?? 0)} copied, ${formats.bytes(checked ?? 0)} checked. An original goes only once its copy is checked.`,
    ],
    removing: [WORKING_TITLES[kind], `${formats.count(done)} of ${formats.count(total ?? 0)}`],
  };
  const [title, text] = steps[phase ?? 'measuring'];
  const value = phase === 'copying' ? (done + (checked ?? 0)) / 2 : done;

  return (
    <Dialog title={title} className="review" onClose={cancelRemoval} buttons={null}>
      <progress aria-label="Progress" max={total} value={total ? value : undefined} />
      <p className="hint">{text}</p>
    </Dialog>
  );
}

function FailuresStep({ title, summary, failures, failureCount, deletableCount }: Failures) {
  const formats = useFormats();
  const deleteInstead = deletableCount > 0 && (
    <button type="button" className="button" onClick={reviewUntrashable}>
      Delete for Good…
    </button>
  );

  return (
    <Dialog
      title={title}
      className="review"
      onClose={cancelRemoval}
      closeLabel="Done"
      buttons={deleteInstead}
    >
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it. */}
      <ul className="placed-list" aria-label="Failures" tabIndex={0}>
        {failures.map(({ path, code, message }) => (
          <li key={path + code} className="failure">
            <bdi>{printable(path)}</bdi>
            <span className="warning">{capitalized(message)}</span>
          </li>
        ))}
        {failureCount > failures.length && (
          <li className="hint">and {formats.count(failureCount - failures.length)} more</li>
        )}
      </ul>
      {summary && <p>{summary}</p>}
    </Dialog>
  );
}

export function RemovalDialog() {
  const step = useRemoval((state) => state.step);

  if (step?.name === 'working') return <WorkingStep kind={step.kind} />;
  if (step?.name === 'review') return <ReviewStep key={step.review.id} review={step.review} />;
  return step && <FailuresStep {...step} />;
}
