import { Check, CirclePause, TriangleAlert, Unplug } from 'lucide-react';
import { useCallback, useEffect, useState } from 'react';
import type { ExportProgress, ScanMethod, Status } from '../shared/contract';
import { itemsOf, MEASURE_LABELS } from '../shared/entry';
import { canRun, runCommand } from './commands';
import { SpaceStatus } from './free-up/space-status';
import { Choice } from './parts/choice';
import { Spinner, SteppedSpinner } from './parts/spinner';
import { service } from './remote/connection';
import { useQuery } from './remote/use-query';
import { showDialog } from './state/dialog';
import { report } from './state/notices';
import { useIsMeasuring, useScanPhase } from './state/scan-phase';
import { changeSettings, useFormats, useSettings } from './state/settings';
import { useSource } from './state/source';

/** `asOf` is also set for a moment after each scan, while the watches are put in place. */
const AS_OF_DELAY_MS = 1000;

function ScanProgress({ status, phase }: { status: Status; phase: Status['phase'] }) {
  const formats = useFormats();
  const items = formats.counted(status.items, 'item');
  const rate = formats.count(Number(status.itemsPerSecond.toPrecision(2)));

  if (status.linkProblem !== undefined) {
    return (
      <span className="status-part">
        <Unplug /> {items} · disconnected
      </span>
    );
  }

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
      {isStopped ? <CirclePause /> : <SteppedSpinner tick={status.treeVersion} />}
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
function AsOf({ status: { asOf, cannotWatch, phase } }: { status: Status }) {
  const formats = useFormats();
  const isWatching = useSettings((settings) => settings.watchChanges);
  const linkReason = useSource(({ source }) => {
    if (source?.server) return 'A server is not watched for changes. Refresh measures again.';
    if (source?.isAdministrator)
      return 'What is read as administrator is not watched for changes. Refresh measures again.';
  });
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

  const whileWatching = cannotWatch
    ? 'Some folders cannot be watched for changes. They are checked again in the background.'
    : 'Folders are being read once more, to watch them for changes from then on.';
  const reason = isWatching
    ? whileWatching
    : 'Watching for changes is off in Settings. Refresh measures again.';
  return <span title={linkReason ?? reason}>as of {formats.date(asOf)}</span>;
}

const METHOD_WORDS: Record<ScanMethod, [label: string, explanation: string]> = {
  table: ['from the file table', 'NTFS’s master file table is read instead of each folder.'],
  walk: ['folder by folder', 'Each folder is listed in turn.'],
  'walk: no rights': [
    'folder by folder · faster as administrator',
    'With an administrator’s rights, Dirscope can read NTFS’s master file table instead.',
  ],
  'walk: table failed': [
    'folder by folder',
    'NTFS’s master file table could not be read, or it differed from the folders.',
  ],
};

function Method({ method }: { method: ScanMethod }) {
  const [label, explanation] = METHOD_WORDS[method];
  const canScan = useSource(() => canRun('scanAsAdministrator'));
  if (method !== 'walk: no rights' || !canScan) return <span title={explanation}>{label}</span>;

  return (
    <button
      type="button"
      className="link"
      title={explanation}
      onClick={() => runCommand('scanAsAdministrator')}
    >
      {label}
    </button>
  );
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

/** Says that exclusions make the total less than what the folder holds. */
function Excluded() {
  const formats = useFormats();
  const root = useSource((state) => state.root);
  const count = useQuery(useCallback(() => service.countExcluded({ root }), [root]));
  if (!count) return null;

  return (
    <button
      type="button"
      className="link excluded-status"
      title="What is excluded is never read, so the totals leave it out. Settings lists the exclusions."
      onClick={() => showDialog('settings')}
    >
      {formats.count(count)} excluded<span className="when-wide"> from the total</span>
    </button>
  );
}

const PHASE_LABELS = { measuring: 'Measuring', stopped: 'Stopped', done: 'Finished measuring' };

/** The status counts the whole scan. Below its top, this has the current root's counts instead. */
function useStatusOfRoot(): Status | undefined {
  const status = useSource((state) => state.status);
  const root = useSource((state) => state.root);
  const query = useCallback(async () => {
    if (root === '') return undefined;
    const [[entry], unreadable] = await Promise.all([
      service.entries({ paths: [root] }),
      service.countProblems({ root }),
    ]);
    return { items: (entry && itemsOf(entry)) ?? 0, unreadable };
  }, [root]);

  const counts = useQuery(query);
  return status && (root === '' ? status : { ...status, ...counts });
}

export function StatusBar() {
  const status = useStatusOfRoot();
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
      {status.method && <Method method={status.method} />}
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
      <Excluded />
      {/* Last on its side, so that nothing moves when it appears. */}
      <AsOf status={status} />
      <span className="spacer" />
      {status.export && <ExportStatus progress={status.export} />}
      <SpaceStatus volume={status.volume} />
      <span title="Size on disk is the space that files take. Apparent size is their length.">
        <Choice
          label="Measure"
          options={MEASURE_LABELS}
          value={measure}
          onChange={(chosen) => changeSettings({ measure: chosen })}
        />
      </span>
    </footer>
  );
}
