import { type ReactNode, useEffect, useRef } from 'react';
import { printable } from '../../shared/names';
import {
  describeDetail,
  describePart,
  describePartSize,
  isWorthShowing,
  RESERVED_WORDS,
  SPACE_WORDS,
  type SpaceAccount,
  type SpacePart,
} from '../../shared/space';
import { describeLocation } from '../location-words';
import { Bar } from '../parts/bar';
import { MoreButton, useShownCount } from '../parts/show-more';
import { Spinner } from '../parts/spinner';
import { measureVolume, stopMeasuringVolume, useAccount } from '../state/account';
import { canLeaveSource, goTo } from '../state/navigation';
import { useRemoval } from '../state/removal';
import { useFormats } from '../state/settings';
import { useSource } from '../state/source';

const FIRST_DETAILS = 8;

interface LineProps {
  label: string;
  size: string;
  share: number;
  children: ReactNode;
}

function Line({ label, size, share, children }: LineProps) {
  return (
    <li className="space-part">
      <span className="line-name">{label}</span>
      <Bar share={share} />
      <span className="line-size">{size}</span>
      <div className="space-notes">{children}</div>
    </li>
  );
}

/** The scan's own folder, the rest of the volume, or the largest few files of another part. */
function PartDetails({ part: { kind, bytes, details = [] } }: { part: SpacePart }) {
  const formats = useFormats();
  const source = useSource((state) => state.source);
  const [count, showMore] = useShownCount(FIRST_DETAILS);
  if (kind === 'scanned') return <bdi>{describeLocation(source?.location ?? '').whole}</bdi>;

  const lines = details.slice(0, count).map((detail) => (
    <p key={`${detail.path} ${detail.pid} ${detail.bytes}`} className="space-detail">
      {kind === 'outside' && canLeaveSource() ? (
        <button type="button" className="link" onClick={() => goTo({ location: detail.path })}>
          Open <bdi>{describeDetail(detail)}</bdi>
        </button>
      ) : (
        <bdi>{describeDetail(detail)}</bdi>
      )}
      {detail.bytes !== bytes && <span>{formats.bytes(detail.bytes)}</span>}
    </p>
  ));
  return (
    <>
      {lines}
      {showMore && count < details.length && <MoreButton onMore={showMore} />}
    </>
  );
}

function Parts({ account: { volume, parts } }: { account: SpaceAccount }) {
  const formats = useFormats();

  return (
    <>
      {parts.filter(isWorthShowing).map((part) => (
        <Line
          key={part.kind}
          label={describePart(part, formats)}
          size={describePartSize(part, formats)}
          share={Math.abs(part.bytes) / volume.capacity}
        >
          {(part.causes ?? [SPACE_WORDS[part.kind].advice]).map((line) => (
            <p key={line}>{line}</p>
          ))}
          <PartDetails part={part} />
        </Line>
      ))}
      {volume.reserved > 0 && (
        <Line
          label={RESERVED_WORDS.label}
          size={formats.bytes(volume.reserved)}
          share={volume.reserved / volume.capacity}
        >
          <p>{RESERVED_WORDS.advice}</p>
        </Line>
      )}
    </>
  );
}

function MeasureLine() {
  const formats = useFormats();
  const { measured, request, problem } = useAccount();
  const isOutdated = useRemoval(({ changeCount }) => changeCount !== measured?.changeCount);

  function describe(): string {
    if (request) return 'Measuring the rest of the volume…';
    if (problem) return problem;
    if (!measured) return 'Measuring all of the volume takes as long as a scan of it.';
    return `Measured ${formats.fullDate(measured.at)}${isOutdated ? ', before your last change' : ''}.`;
  }

  return (
    <li className="lines-end">
      {request && <Spinner />}
      <span className={problem ? 'hint warning spacer' : 'hint spacer'} role="status">
        {describe()}
      </span>
      <button
        type="button"
        className="button"
        onClick={request ? stopMeasuringVolume : measureVolume}
      >
        {request ? 'Stop Measuring' : measured ? 'Measure Again' : 'Measure the Volume'}
      </button>
    </li>
  );
}

const USER_EVENTS = ['wheel', 'pointerdown', 'keydown'];

/** Keeps a section in view while the page around it fills in, until the user takes over. */
function holdInView(section: HTMLElement): () => void {
  const observer = new ResizeObserver(() => section.scrollIntoView());
  const listening = new AbortController();
  const release = (): void => useAccount.setState({ isSought: false });

  observer.observe(section.parentElement ?? section);
  for (const name of USER_EVENTS)
    window.addEventListener(name, release, { capture: true, signal: listening.signal });

  return () => {
    observer.disconnect();
    listening.abort();
    release();
  };
}

export function VolumeSection() {
  const formats = useFormats();
  const current = useSource((state) => state.status?.volume);
  const { measured, isSought } = useAccount();
  const volume = measured?.account.volume ?? current;
  const section = useRef<HTMLElement>(null);

  useEffect(() => stopMeasuringVolume, []);
  useEffect(
    () => (isSought && section.current ? holdInView(section.current) : undefined),
    [isSought],
  );

  return (
    <section ref={section} className="card" aria-label="Volume">
      <div className="card-heading">
        <h2>
          Where the space on <bdi>{printable(volume?.path ?? 'this volume')}</bdi> has gone
        </h2>
        {volume && (
          <p className="hint">
            {formats.bytes(volume.used)} used and {formats.bytes(volume.free)} free, of{' '}
            {formats.bytes(volume.capacity)}.
          </p>
        )}
      </div>
      <ul className="lines">
        {measured && <Parts account={measured.account} />}
        <MeasureLine />
      </ul>
    </section>
  );
}
