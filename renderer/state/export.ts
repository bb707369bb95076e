import { printable } from '../../shared/names';
import type { ExportSubject, Request } from '../../shared/requests';
import { desktop } from '../desktop';
import { service } from '../remote/connection';
import { dismissActions, dismissFailures, notify, report } from './notices';
import { currentFormats, useSettings } from './settings';
import { currentView } from './source';

export function exportRequest(subject: ExportSubject): Request<'export'> {
  return { view: currentView(), subject, separator: useSettings.getState().separator };
}

export async function runExport(subject: ExportSubject): Promise<void> {
  dismissFailures();
  const done = await service.export(exportRequest(subject)).catch(report);
  if (!done) return;

  const rows = currentFormats().counted(done.rows, 'row');
  const what = subject.kind === 'snapshot' ? 'Saved a snapshot' : `Exported ${rows}`;
  const showFile = desktop && { label: 'Show File', run: () => service.revealExport() };
  dismissActions('Show File');
  notify(`${what} to ${printable(done.destination)}.`, 'info', showFile);
}
