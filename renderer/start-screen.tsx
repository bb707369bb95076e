import { Clock, FolderOpen, HardDrive, House, type LucideIcon } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import type { Places, Volume } from '../shared/contract';
import { printable } from '../shared/names';
import { rootName } from '../shared/paths';
import type { RootSummary } from '../shared/visits';
import { runCommand } from './commands';
import { desktop } from './desktop';
import icon from './icon.svg';
import { Bar } from './parts/bar';
import { Growth } from './parts/growth';
import { PathEnd } from './parts/name';
import { Spinner } from './parts/spinner';
import { service, useConnection } from './remote/connection';
import { goTo } from './state/navigation';
import { report } from './state/notices';
import { useFormats, useSettings } from './state/settings';

interface PlaceProps {
  icon: LucideIcon;
  name: string;
  location: string;
  children?: ReactNode;
}

function PlaceButton({ icon: Icon, name, location, children }: PlaceProps) {
  return (
    <button
      type="button"
      className="place"
      title={printable(location)}
      onClick={() => goTo({ location })}
    >
      <Icon />
      <span className="place-text">
        <bdi className="place-name">{printable(name)}</bdi>
        {children ?? <PathEnd className="place-detail" text={printable(location)} />}
      </span>
    </button>
  );
}

function VolumeButton({ volume: { name, path, capacity, free } }: { volume: Volume }) {
  const formats = useFormats();
  return (
    <PlaceButton icon={HardDrive} name={name === '/' ? 'System (/)' : name} location={path}>
      <Bar share={1 - free / capacity} />
      <span className="place-detail">
        {formats.bytes(free)} free of {formats.bytes(capacity)}
      </span>
    </PlaceButton>
  );
}

function RecentButton({ location, summary }: { location: string; summary?: RootSummary | null }) {
  const formats = useFormats();
  const measure = useSettings((settings) => settings.measure);
  const { latest, earlier } = summary ?? {};

  return (
    <PlaceButton icon={Clock} name={rootName(location)} location={location}>
      <PathEnd className="place-detail" text={printable(location)} />
      {latest && (
        <span className="place-detail">
          <strong>{(latest.isLowerBound ? '≥ ' : '') + formats.bytes(latest[measure])}</strong>,{' '}
          {formats.date(latest.takenAt)}
        </span>
      )}
      {latest && earlier && (
        <span className="place-detail">
          <Growth bytes={latest[measure] - earlier[measure]} /> since{' '}
          {formats.date(earlier.takenAt)}
        </span>
      )}
    </PlaceButton>
  );
}

/** The start screen stays blank while a folder is being opened, so it does not flash at launch. */
export function StartScreen({ isBusy }: { isBusy: boolean }) {
  const greeting = useConnection((connection) => connection.greeting);
  const recent = useSettings((settings) => settings.recent);
  const [places, setPlaces] = useState<Places>();
  const [summaries, setSummaries] = useState<Map<string, RootSummary | null>>();

  useEffect(() => {
    if (greeting && !isBusy) service.places().then(setPlaces, report);
  }, [greeting, isBusy]);

  useEffect(() => {
    if (!greeting || isBusy) return;
    service
      .rootSummaries({ locations: recent })
      .then(
        (found) => setSummaries(new Map(recent.map((location, index) => [location, found[index]]))),
        report,
      );
  }, [greeting, isBusy, recent]);

  if (isBusy && !places) return null;
  return (
    <div className="start-screen">
      <div className="start-content">
        <div className="start-heading">
          <img src={icon} alt="" width={56} height={56} />
          <div>
            <h1>Dirscope</h1>
            <p>Open a folder or a snapshot, drop one here, or paste its path.</p>
          </div>
          {desktop && (
            <button
              type="button"
              className="button primary"
              onClick={() => runCommand('openFolder')}
            >
              <FolderOpen /> Open Folder…
            </button>
          )}
        </div>

        <h2>Places</h2>
        <div className="places">
          {greeting?.servedLocation && (
            <PlaceButton
              icon={FolderOpen}
              name="Served folder"
              location={greeting.servedLocation}
            />
          )}
          {places?.home && <PlaceButton icon={House} name="Home" location={places.home} />}
          {places?.volumes.map((volume) => (
            <VolumeButton key={volume.path} volume={volume} />
          ))}
        </div>

        {recent.length > 0 && <h2>Recent</h2>}
        <div className="places">
          {recent.map((location) => (
            <RecentButton key={location} location={location} summary={summaries?.get(location)} />
          ))}
        </div>
      </div>
    </div>
  );
}

/** The "Opening…" indicator. CSS delays it, so it shows only when opening is slow. */
export function Opening({ location }: { location: string }) {
  return (
    <div className="opening" role="status">
      <Spinner /> Opening <bdi>{printable(location)}</bdi>
    </div>
  );
}
