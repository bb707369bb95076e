import { printable } from '../../shared/names';
import { runCommand } from '../commands';
import { ExportButton } from '../parts/buttons';
import { Spinner } from '../parts/spinner';
import { service } from '../remote/connection';
import { useQueryState } from '../remote/use-query';
import { report } from '../state/notices';
import { useRemoval } from '../state/removal';
import { useFormats } from '../state/settings';
import { FreesText } from './space-status';

const fetchSummary = () => service.trashSummary();
const cancel = () => service.cancelSpaceQuery({ asker: 'trash' });

export function TrashSection() {
  const formats = useFormats();
  const key = useRemoval(({ changeCount }) => `${changeCount}`);
  const { answer, problem } = useQueryState(fetchSummary, { key, cancel });
  const [unreadable] = answer?.problems ?? [];

  return (
    <section className="card" aria-label="Trash">
      <div className="card-heading">
        <h2>Trash on this volume</h2>
        {Boolean(answer?.count) && <ExportButton subject={{ kind: 'trash' }} what="the trash" />}
      </div>
      {!answer && <p className="status-part">{problem ?? <Spinner />}</p>}
      {unreadable && (
        <p className="warning">
          Cannot read <bdi>{printable(unreadable.path)}</bdi>: {unreadable.message}.
        </p>
      )}
      {answer?.count === 0 && !unreadable && <p className="hint">It is empty.</p>}
      {answer && answer.count > 0 && (
        <p>
          {formats.counted(answer.count, 'item')}. Emptying it <FreesText frees={answer.frees} />.
        </p>
      )}
      <div className="card-buttons">
        <button
          type="button"
          className="button"
          disabled={!answer?.count}
          onClick={() => runCommand('emptyTrash')}
        >
          Empty Trash…
        </button>
        <button type="button" className="link" onClick={() => service.openTrash().catch(report)}>
          Open Trash
        </button>
      </div>
    </section>
  );
}
