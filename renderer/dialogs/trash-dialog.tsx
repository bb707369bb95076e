import { printable } from '../../shared/names';
import { EntryIcon } from '../parts/entry-icon';
import { Total } from '../parts/total';
import { trash, useTrash } from '../state/file-actions';
import { useFormats, useSettings } from '../state/settings';
import { Dialog } from './dialog';

export function TrashDialog() {
  const proposal = useTrash((state) => state.proposal);
  const measure = useSettings((settings) => settings.measure);
  const formats = useFormats();
  if (!proposal) return null;

  const { id, selected } = proposal;
  const more = selected.count - selected.entries.length;
  const action = { label: 'Move to Trash', isDangerous: true, run: () => trash(id) };

  return (
    <Dialog title={`Move ${formats.counted(selected.count, 'item')} to the trash?`} action={action}>
      <ul className="entry-list" aria-label="What will be moved">
        {selected.entries.map((entry) => (
          <li key={entry.path} title={printable(entry.path)}>
            <EntryIcon entry={entry} />
            <bdi>{printable(entry.name)}</bdi>
            <Total entry={entry} />
          </li>
        ))}
        {more > 0 && <li className="hint">and {formats.count(more)} more</li>}
      </ul>
      <p>
        {selected.isLowerBound && 'At least '}
        <strong>{formats.bytes(selected[measure])}</strong> in all. The space comes free when the
        trash is emptied.
      </p>
    </Dialog>
  );
}
