import { RotateCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { create } from 'zustand';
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
import { Bar } from '../parts/bar';
import { IconButton } from '../parts/buttons';
import { MoreButton, useShownCount } from '../parts/show-more';
import { Spinner } from '../parts/spinner';
import { service } from '../remote/connection';
import { type QueryCache, useQueryState } from '../remote/use-query';
import { canLeaveSource, goTo } from '../state/navigation';
import { useRemoval } from '../state/removal';
import { useFormats } from '../state/settings';
import { useSource } from '../state/source';

const FIRST_DETAILS = 8;

const fetchAccount = () => service.space();
const cancel = () => service.cancelSpaceQuery({ asker: 'account' });

/** Measuring a volume can take minutes, so its account outlasts the view. */
const cache: QueryCache<SpaceAccount> = {};
/** How often the user has asked for a new account. */
const useRequestCount = create(() => 0);

interface LineProps {
  label: string;
  size: string;
  share: number;
  children: ReactNode;
}

function Line({ label, size, share, children }: LineProps) {
  return (
    <li className="space-part">
      <strong>{label}</strong>
      <Bar share={share} />
      <span className="space-size">{size}</span>
      <div className="space-notes">{children}</div>
    </li>
  );
}

/** The scan's own folder, the rest of the volume, or the largest few files of another part. */
function PartDetails({ part: { kind, bytes, details = [] } }: { part: SpacePart }) {
  const formats = useFormats();
  const rootPath = useSource((state) => state.source?.rootPath ?? '');
  const [count, showMore] = useShownCount(FIRST_DETAILS);
  if (kind === 'scanned') return <bdi>{printable(rootPath)}</bdi>;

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
    <ul aria-label="Used space">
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
    </ul>
  );
}

export function VolumeSection() {
  const formats = useFormats();
  const current = useSource((state) => state.status?.volume);
  const key = `${useRemoval(({ changeCount }) => changeCount)} ${useRequestCount()}`;
  const { answer, answeredAt, problem } = useQueryState(fetchAccount, { key, cache, cancel });
  const volume = answer?.volume ?? current;

  return (
    <section className="card" aria-label="Volume">
      <div className="with-button">
        <h2>
          Where the space on <bdi>{printable(volume?.path ?? 'this volume')}</bdi> has gone
        </h2>
        <IconButton
          icon={RotateCw}
          label="Measure the volume again"
          onClick={() => useRequestCount.setState((count) => count + 1, true)}
        />
      </div>
      {volume && (
        <p>
          <strong>{formats.bytes(volume.used)}</strong> used and{' '}
          <strong>{formats.bytes(volume.free)}</strong> free, of {formats.bytes(volume.capacity)}
        </p>
      )}
      {answer && <Parts account={answer} />}
      {answeredAt && <p className="hint">Measured {formats.fullDate(answeredAt)}</p>}
      {problem && <p className="warning">{problem}</p>}
      {!answer && !problem && (
        <p className="status-part" role="status">
          <Spinner /> Measuring the rest of the volume…
        </p>
      )}
    </section>
  );
}
