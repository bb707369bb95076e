/** The banners about how a source is reached: on a server, as an administrator, or with too few rights. */
import { Info, Lock, Server, ShieldCheck, Unplug, X } from 'lucide-react';
import { useState } from 'react';
import { create } from 'zustand';
import { COMMANDS } from '../shared/commands';
import type { SourceInfo } from '../shared/contract';
import { codeOf, messageOf } from '../shared/errors';
import { printable } from '../shared/names';
import { hostOf } from '../shared/servers';
import { canRun, runCommand } from './commands';
import { describeLocation } from './location-words';
import { IconButton } from './parts/buttons';
import { Spinner } from './parts/spinner';
import { service } from './remote/connection';
import { useQuery } from './remote/use-query';
import { isLackOfRights, scanAsUser } from './state/access';
import { useSource } from './state/source';

/** By source id and banner. It outlasts a change of tab, which the components do not. */
const useDismissed = create<Record<string, boolean>>(() => ({}));

function ServerMark({ server }: { server: string }) {
  return (
    <div className="banner stored" role="note">
      <Server />
      <span>
        <strong>
          On <bdi>{describeLocation(server).whole}</bdi>
        </strong>{' '}
        · read-only
      </span>
    </div>
  );
}

function AdministratorMark() {
  return (
    <div className="banner stored" role="note">
      <ShieldCheck />
      <span>
        <strong>Read as administrator</strong> · changes are made with your own rights
      </span>
      <button type="button" className="link" onClick={scanAsUser}>
        Scan as Yourself
      </button>
    </div>
  );
}

function DroppedBanner({ server, problem }: { server?: string; problem: string }) {
  const [isConnecting, setConnecting] = useState(false);
  const [failure, setFailure] = useState<string>();

  async function reconnect(): Promise<void> {
    setConnecting(true);
    setFailure(undefined);
    await service.reconnect().catch((error: unknown) => {
      if (codeOf(error) !== 'ECANCELED') setFailure(messageOf(error));
    });
    setConnecting(false);
  }

  const what = server
    ? `The link to ${printable(hostOf(server))} has dropped`
    : 'Reading as administrator has ended';
  return (
    <div className="banner" role="alert">
      <Unplug />
      <span>{failure ?? `${what}: ${problem}.`} What is shown was measured earlier.</span>
      <button type="button" className="button" disabled={isConnecting} onClick={reconnect}>
        {isConnecting && <Spinner />} {isConnecting ? 'Reconnecting…' : 'Reconnect'}
      </button>
    </div>
  );
}

function LimitsBanner({ limits, onDismiss }: { limits: string; onDismiss(): void }) {
  return (
    <div className="banner" role="note">
      <Info />
      <span>{limits}</span>
      <IconButton icon={X} label="Dismiss" onClick={onDismiss} />
    </div>
  );
}

const fetchIsDenied = async (): Promise<boolean> => (await service.problems()).some(isLackOfRights);

function DeniedBanner({ onDismiss }: { onDismiss(): void }) {
  if (!useQuery(fetchIsDenied)) return null;

  return (
    <div className="banner" role="note">
      <Lock />
      <span>
        Some folders need more rights than you have, so the totals leave out what is in them.
      </span>
      <button type="button" className="button" onClick={() => runCommand('scanAsAdministrator')}>
        {COMMANDS.scanAsAdministrator.label}
      </button>
      <IconButton icon={X} label="Dismiss" onClick={onDismiss} />
    </div>
  );
}

function BannersOf({ source: { id, server, isAdministrator, limits } }: { source: SourceInfo }) {
  const linkProblem = useSource(({ status }) => status?.linkProblem);
  const mayNeedRights = useSource(
    ({ status }) => Boolean(status?.unreadable) && canRun('scanAsAdministrator'),
  );
  const dismissed = useDismissed();
  const dismiss = (banner: string) => () => useDismissed.setState({ [`${id} ${banner}`]: true });

  return (
    <>
      {server && <ServerMark server={server} />}
      {isAdministrator && <AdministratorMark />}
      {linkProblem !== undefined && <DroppedBanner server={server} problem={linkProblem} />}
      {limits && !dismissed[`${id} limits`] && (
        <LimitsBanner limits={limits} onDismiss={dismiss('limits')} />
      )}
      {mayNeedRights && !dismissed[`${id} denied`] && (
        <DeniedBanner onDismiss={dismiss('denied')} />
      )}
    </>
  );
}

export function AccessBanners() {
  const source = useSource((state) => state.source);
  return source && <BannersOf key={source.id} source={source} />;
}
