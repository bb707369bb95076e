import { printable } from '../../shared/names';
import type { ExportSubject } from '../../shared/requests';
import { service } from '../remote/connection';
import { notify, report } from './notices';
import { currentFormats, useSettings } from './settings';
import { currentView } from './source';

export async function runExport(subject: ExportSubject): Promise<void> {
  const { separator } = useSettings.getState();
  const done = await service.export({ view: currentView(), subject, separator }).catch(report);
  if (!done) return;

  const rows = currentFormats().counted(done.rows, 'row');
  const what = subject.kind === 'snapshot' ? 'Saved a snapshot' : `Exported ${rows}`;
  notify(`${what} to ${printable(done.destination)}.`);
}
