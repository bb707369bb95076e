import { Check, CirclePause, TriangleAlert } from 'lucide-react';
import { useEffect, useState } from 'react';
import type { ExportProgress, Status } from '../shared/contract';
import { canRun, runCommand } from './commands';
import { SpaceStatus } from './free-up/space-status';
import { Spinner, SteppedSpinner } from './parts/spinner';
import { service } from './remote/connection';
import { showDialog } from './state/dialog';
import { report } from './state/notices';
import { useIsMeasuring, useScanPhase } from './state/scan-phase';
import { useFormats, useSettings } from './state/settings';
import { useSource } from './state/source';

/** `asOf` is also set for a moment after each scan, while the watches are put in place. */
const AS_OF_DELAY_MS = 1000;

function ScanProgress({ status, phase }: { status: Status; phase: Status['phase'] }) {
  const formats = useFormats();
  const items = formats.counted(status.items, 'item');
  const rate = formats.count(Number(status.itemsPerSecond.toPrecision(2)));

  if (phase === 'done') {
    return (
      <span className="status-part">
        <Check /> {items}
      </span>
    );
  }

  const isStopped = phase === 'stopped';
  return (
    <span className="status-part">
      {isStopped ? <CirclePause /> : <SteppedSpinner tick={status.version} />}
      <button
        type="button"
        className="link"
        onClick={() => (isStopped ? service.resume() : service.stop()).catch(report)}
      >
        {isStopped ? 'Resume' : 'Stop'}
      </button>
      {items} so far · {isStopped ? 'stopped' : `measuring ${rate} a second`}
    </span>
  );
}

/** Says how old the totals may be, while some folders are not watched. */
function AsOf({ status: { asOf, phase } }: { status: Status }) {
  const formats = useFormats();
  const isWatching = useSettings((settings) => settings.watchChanges);
  const isLongScan = useIsMeasuring();
  const [isShown, setShown] = useState(false);

  const shouldShow = asOf !== undefined && phase !== 'measuring';
  useEffect(() => {
    if (!shouldShow) return;

    const timer = setTimeout(() => setShown(true), AS_OF_DELAY_MS);
    return () => clearTimeout(timer);
  }, [shouldShow]);

  if (isShown && (asOf === undefined || isLongScan)) setShown(false);
  if (!isShown || asOf === undefined) return null;

  const reason = isWatching
    ? 'Some folders cannot be watched for changes. They are checked again in the background.'
    : 'Watching for changes is off in Settings. Refresh measures again.';
  return <span title={reason}>as of {formats.date(asOf)}</span>;
}

function ExportStatus({ progress }: { progress: ExportProgress }) {
  const formats = useFormats();
  const isWaiting = progress.phase === 'measuring';

  return (
    <span className="status-part">
      <Spinner />
      {isWaiting
        ? 'The export waits for the totals'
        : `Exporting: ${formats.counted(progress.rows, 'row')}`}
      <button type="button" className="link" onClick={() => service.cancelExport().catch(report)}>
        Cancel export
      </button>
    </span>
  );
}

const PHASE_LABELS = { measuring: 'Measuring', stopped: 'Stopped', done: 'Finished measuring' };

export function StatusBar() {
  const status = useSource((state) => state.status);
  const phase = useScanPhase((state) => state.phase);
  const measure = useSettings((settings) => settings.measure);
  const formats = useFormats();
  if (!status || !phase) return null;

  return (
    <footer className="status-bar" data-phase={status.phase}>
      <span className="for-screen-readers" role="status">
        {PHASE_LABELS[phase]}
      </span>
      <ScanProgress status={status} phase={phase} />
      {status.notResponding > 0 && (
        <span className="status-part warning">
          {formats.count(status.notResponding)} not responding
        </span>
      )}
      {status.unreadable > 0 && (
        <button
          type="button"
          className="status-part link warning"
          onClick={() => showDialog('problems')}
        >
          <TriangleAlert /> {formats.count(status.unreadable)} unreadable
        </button>
      )}
      {/* Last on its side, so that nothing moves when it appears. */}
      <AsOf status={status} />
      <span className="spacer" />
      {status.export && <ExportStatus progress={status.export} />}
      {canRun('freeUp') && <SpaceStatus volume={status.volume} />}
      <button
        type="button"
        className="link quiet"
        title="Switch between the space taken on disk and the files' own lengths"
        onClick={() => runCommand('toggleMeasure')}
      >
        <span className="when-wide">Showing</span>{' '}
        {measure === 'size' ? 'apparent size' : 'space on disk'}
      </button>
    </footer>
  );
}
