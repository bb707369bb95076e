import { Clock, FolderOpen, Folders, House, type LucideIcon, Plug, Server } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { COMMANDS } from '../shared/commands';
import type { Places } from '../shared/contract';
import { serverOf } from '../shared/servers';
import { joinLocations, splitLocation } from '../shared/several';
import type { RootSummary } from '../shared/visits';
import { runCommand } from './commands';
import { desktop } from './desktop';
import { DriveList } from './drive-list';
import icon from './icon.svg';
import { describeLocation } from './location-words';
import { Growth } from './parts/growth';
import { PathEnd } from './parts/name';
import { Spinner } from './parts/spinner';
import { service, useConnection } from './remote/connection';
import { cancelOpening } from './state/access';
import { useDialog } from './state/dialog';
import { goTo } from './state/navigation';
import { report } from './state/notices';
import { useFormats, useSettings } from './state/settings';
import { useSource } from './state/source';

interface CardProps {
  icon: LucideIcon;
  /** This and `detail` are printable. */
  name: string;
  detail: string;
  onClick(): void;
  children?: ReactNode;
}

function Card({ icon: Icon, name, detail, onClick, children }: CardProps) {
  return (
    <button type="button" className="place" title={detail} onClick={onClick}>
      <Icon />
      <span className="place-text">
        <bdi className="place-name">{name}</bdi>
        <PathEnd className="place-detail" text={detail} />
        {children}
      </span>
    </button>
  );
}

interface PlaceProps extends Pick<CardProps, 'icon' | 'children'> {
  location: string;
  name?: string;
}

function PlaceButton({ location, name, ...rest }: PlaceProps) {
  const words = describeLocation(location);
  return (
    <Card
      name={name ?? words.name}
      detail={words.whole}
      onClick={() => goTo({ location })}
      {...rest}
    />
  );
}

function RecentButton({ location, summary }: { location: string; summary?: RootSummary | null }) {
  const formats = useFormats();
  const measure = useSettings((settings) => settings.measure);
  const { latest, earlier } = summary ?? {};
  const isSeveral = splitLocation(location).length > 1;

  return (
    <PlaceButton
      icon={serverOf(location) ? Server : isSeveral ? Folders : Clock}
      location={location}
    >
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
    if (!greeting || isBusy) return;
    service.places().then(setPlaces, (error) => {
      report(error);
      setPlaces({ volumes: [] });
    });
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

  const drives = places?.volumes.map(({ path }) => path) ?? [];
  const isAmongDrives = (location: string): boolean =>
    drives.includes(location) || location === joinLocations(drives);
  const recentButton = (location: string): ReactNode => (
    <RecentButton key={location} location={location} summary={summaries?.get(location)} />
  );

  if (isBusy && !places) return null;
  return (
    <div className="start-screen">
      <div className="start-content">
        <div className="start-heading">
          <img src={icon} alt="" width={56} height={56} />
          <div>
            <h1>Dirscope</h1>
            <p>See what takes up your disk space, what has grown, and what can go.</p>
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

        {/* Nothing shows before the drives do, since they would push it away from the pointer. */}
        {places && (
          <>
            {places.volumes.length > 0 && (
              <>
                <h2>Drives</h2>
                <DriveList volumes={places.volumes} />
              </>
            )}

            <h2>Places</h2>
            <div className="places">
              {greeting?.servedLocation && (
                <PlaceButton
                  icon={FolderOpen}
                  name="Served folder"
                  location={greeting.servedLocation}
                />
              )}
              {places.home && <PlaceButton icon={House} name="Home" location={places.home} />}
              {recent
                .filter((location) => !serverOf(location) && !isAmongDrives(location))
                .map(recentButton)}
            </div>

            {desktop && (
              <>
                <h2>Servers</h2>
                <div className="places">
                  {recent.filter(serverOf).map(recentButton)}
                  <Card
                    icon={Plug}
                    name={COMMANDS.connectToServer.label}
                    detail="Over ssh, nothing to install"
                    onClick={() => runCommand('connectToServer')}
                  />
                </div>
                <p className="hint start-hint">
                  You can also drop a folder or a snapshot here, or paste its path.
                </p>
              </>
            )}
          </>
        )}
      </div>
    </div>
  );
}

/** The "Opening…" indicator. CSS delays it, so it shows only when opening is slow. */
export function Opening({ location }: { location: string }) {
  const isToldInDialog = useDialog(({ dialog }) => dialog === 'connect');
  const asksForRights = useSource((state) => state.asksForRights);
  if (isToldInDialog) return null;

  return (
    <div className="opening" role="status">
      <Spinner /> {asksForRights ? 'Waiting for the rights to read' : 'Opening'}{' '}
      <bdi>{describeLocation(location).whole}</bdi>
      {(asksForRights || serverOf(location)) && (
        <button type="button" className="link" onClick={cancelOpening}>
          Cancel
        </button>
      )}
    </div>
  );
}
