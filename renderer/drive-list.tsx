/** The start screen's drives. */
import { HardDrive, Layers, type LucideIcon } from 'lucide-react';
import { type ReactNode, useEffect, useMemo } from 'react';
import type { Volume } from '../shared/contract';
import { printable } from '../shared/names';
import { joinLocations } from '../shared/several';
import { earlierUse, growthBetween } from '../shared/visits';
import { Bar } from './parts/bar';
import { Growth } from './parts/growth';
import { PathEnd } from './parts/name';
import { noteDriveUses, openDrive } from './state/drives';
import { useFormats, useSettings } from './state/settings';

const usedShare = ({ capacity, free }: Volume): number => 1 - free / capacity;

interface LineProps {
  icon: LucideIcon;
  name: string;
  detail: string;
  location: string;
  isFullest?: boolean;
  children?: ReactNode;
}

function Line({ icon: Icon, name, detail, location, isFullest, children }: LineProps) {
  return (
    <li>
      <button type="button" className="place drive" onClick={() => openDrive(location)}>
        <Icon />
        <span className="place-text">
          <span className="drive-name">
            <bdi className="place-name">{name}</bdi>
            {isFullest && <span className="fullest">Fullest</span>}
          </span>
          <PathEnd className="place-detail" text={detail} />
        </span>
        {children}
      </button>
    </li>
  );
}

function DriveLine({ volume, isFullest }: { volume: Volume; isFullest: boolean }) {
  const { name, path, capacity, free } = volume;
  const formats = useFormats();

  // It is looked up once, before the list notes this look as a use.
  const change = useMemo(() => {
    const { rememberScans, driveUses } = useSettings.getState();
    const now = { ...volume, takenAt: Date.now() };
    const earlier = rememberScans && earlierUse(driveUses[volume.path] ?? [], now);
    return earlier && { bytes: growthBetween(earlier, now), since: earlier.takenAt };
  }, [volume]);

  return (
    <Line
      icon={HardDrive}
      name={name === '/' ? 'System' : printable(name)}
      detail={printable(path)}
      location={path}
      isFullest={isFullest}
    >
      <span className="drive-growth">
        {change && (
          <>
            <Growth bytes={change.bytes} />
            <span className="place-detail">since {formats.date(change.since)}</span>
          </>
        )}
      </span>
      <span className="drive-space">
        <Bar share={usedShare(volume)} color={isFullest ? 'var(--grew)' : undefined} />
        <span className="place-detail">
          {formats.bytes(free)} free of {formats.bytes(capacity)}
        </span>
      </span>
    </Line>
  );
}

export function DriveList({ volumes }: { volumes: Volume[] }) {
  useEffect(() => noteDriveUses(volumes), [volumes]);

  const hasSeveral = volumes.length > 1;
  const [fullest] = [...volumes].sort((left, right) => usedShare(right) - usedShare(left));

  return (
    <ul className="drives" aria-label="Drives">
      {volumes.map((volume) => (
        <DriveLine key={volume.path} volume={volume} isFullest={hasSeveral && volume === fullest} />
      ))}
      {hasSeveral && (
        <Line
          icon={Layers}
          name="All drives"
          detail="Together, as one tree"
          location={joinLocations(volumes.map(({ path }) => path))}
        />
      )}
    </ul>
  );
}
