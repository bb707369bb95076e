/** The top of the page: how much can go, and the volume before and after. */
import { ArrowLeft, History } from 'lucide-react';
import { useRef } from 'react';
import type { Formats } from '../../shared/format';
import { describeFrees } from '../../shared/freeing';
import type { VolumeSpace } from '../../shared/space';
import { isSupported, runCommand } from '../commands';
import { ExportButton } from '../parts/buttons';
import { Spinner } from '../parts/spinner';
import { useBasket, useBasketFrees } from '../state/basket';
import { showFreeUp } from '../state/free-up';
import { useFormats } from '../state/settings';
import { useSource } from '../state/source';
import type { Findings } from './use-findings';

const AWAITED_WORDS = {
  scan: 'Waiting for the scan to finish.',
  duplicates: 'Still looking for duplicates.',
  update: 'Measuring…',
};

function headlineOf({ groups: { safe, check }, awaited }: Findings, formats: Formats): string {
  const bytes = safe.bytes + check.bytes;
  const isLowerBound = safe.isLowerBound || check.isLowerBound;

  if (!safe.entries || (awaited && bytes === 0)) return 'Looking for what can go…';
  if (bytes === 0) return `Found nothing to remove${isLowerBound ? ' so far' : ''}`;
  return `${isLowerBound ? 'At least ' : ''}${formats.bytes(bytes)} can go`;
}

function explanationOf({ groups: { safe, check, move } }: Findings, { bytes }: Formats): string {
  const parts = [
    safe.bytes > 0 && `${bytes(safe.bytes)} is safe to remove`,
    check.bytes > 0 && `${bytes(check.bytes)} needs a look first`,
  ].filter(Boolean);

  const sentences = [
    parts.length > 0 && `${parts.join(', and ')}.`,
    move.bytes > 0 &&
      `${parts.length > 0 ? 'Another ' : ''}${bytes(move.bytes)} could move to another drive.`,
  ];
  return (
    sentences.filter(Boolean).join(' ') || 'The tree shows what takes the space in this folder.'
  );
}

function widthOf(bytes: number, { used, free }: VolumeSpace): string | number {
  return bytes > 0 ? `max(3px, ${((bytes / (used + free)) * 100).toFixed(2)}%)` : 0;
}

/** "After" is by what the selection frees. Without a selection, it is by all that can go. */
function VolumeBars({ volume, canGo }: { volume: VolumeSpace; canGo: number | undefined }) {
  const formats = useFormats();
  const hasSelection = useBasket(({ paths }) => paths.size > 0);
  const selected = useBasketFrees((state) => state.frees);
  const { used, free } = volume;

  const all = canGo === undefined ? undefined : { atLeast: canGo, atMost: canGo };
  const frees = hasSelection ? selected : all;
  // With other drives in the scan, more can go than this volume holds.
  const [least, most] = [frees?.atLeast, frees?.atMost].map((bytes) => Math.min(bytes ?? 0, used));

  // While a new selection is measured, the bars stay as they were.
  const drawn = useRef(0);
  if (frees) drawn.current = most;
  const staying = (
    <span className="staying" style={{ width: widthOf(used - drawn.current, volume) }} />
  );

  return (
    <dl className="volume-bars" aria-label="The volume, before and after">
      <dt>Now</dt>
      <dd className="volume-bar" aria-hidden>
        {staying}
        <span
          className={hasSelection ? 'selected' : 'suggested'}
          style={{ width: widthOf(drawn.current, volume) }}
        />
      </dd>
      <dd>{formats.bytes(free)} free</dd>

      <dt>{hasSelection ? 'After' : 'If all goes'}</dt>
      <dd className="volume-bar" aria-hidden>
        {staying}
      </dd>
      <dd>
        <strong>
          {frees ? describeFrees({ atLeast: free + least, atMost: free + most }, formats) : '…'}{' '}
          free
        </strong>
      </dd>
    </dl>
  );
}

export function Headline({ findings }: { findings: Findings }) {
  const formats = useFormats();
  const volume = useSource((state) => state.status?.volume);
  const isStopped = useSource(({ status }) => status?.phase === 'stopped');
  const { groups, awaited } = findings;
  const canGo = groups.safe.entries && groups.safe.bytes + groups.check.bytes;

  return (
    <div className="free-up-top">
      <div className="headline">
        <h1 data-final={!awaited}>{headlineOf(findings, formats)}</h1>
        <ExportButton subject={{ kind: 'suggestions' }} what="the suggestions" />
        {isSupported('history') && (
          <button type="button" className="button" onClick={() => runCommand('history')}>
            <History /> History
          </button>
        )}
        <button type="button" className="button" onClick={() => showFreeUp(false)}>
          <ArrowLeft /> Back to the Tree
        </button>
      </div>
      <p className="headline-note" role="status">
        {awaited ? (
          <>
            <Spinner /> {AWAITED_WORDS[awaited]}
          </>
        ) : (
          explanationOf(findings, formats) + (isStopped ? ' The scan was stopped early.' : '')
        )}
      </p>
      {volume && <VolumeBars volume={volume} canGo={canGo} />}
    </div>
  );
}
