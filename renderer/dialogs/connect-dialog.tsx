import { Clock, Server } from 'lucide-react';
import { useEffect, useRef, useState } from 'react';
import { codeOf, messageOf } from '../../shared/errors';
import { printable } from '../../shared/names';
import { locationOnServer, type ServerFolder, serverFolderOf } from '../location-words';
import { PathEnd } from '../parts/name';
import { Spinner } from '../parts/spinner';
import { service } from '../remote/connection';
import { cancelOpening } from '../state/access';
import { closeDialog, useDialog } from '../state/dialog';
import { goTo } from '../state/navigation';
import { report } from '../state/notices';
import { useSettings } from '../state/settings';
import { Dialog } from './dialog';

interface KnownServersProps {
  /** Only the servers whose address has this text are listed. */
  filter: string;
  isDisabled: boolean;
  onPick(server: ServerFolder): void;
  /** For a double click, whose first half has picked the server. */
  onConnect(): void;
}

/** Recent servers, and then the hosts of the user's ssh configuration. */
function KnownServers({ filter, isDisabled, onPick, onConnect }: KnownServersProps) {
  const recent = useSettings((settings) => settings.recent);
  const [hosts, setHosts] = useState<string[]>([]);
  useEffect(() => void service.sshHosts().then(setHosts, report), []);

  const known = [
    ...recent.flatMap((location) => serverFolderOf(location) ?? []),
    ...hosts.map((address) => ({ address, folder: '' })),
  ];
  if (known.length === 0) return null;

  const listed = known.filter(({ address }) =>
    address.toLowerCase().includes(filter.toLowerCase()),
  );
  return (
    <ul className="known-servers" aria-label="Known servers">
      {listed.map((server) => (
        <li key={locationOnServer(server)}>
          <button
            type="button"
            disabled={isDisabled}
            onClick={({ detail }) => (detail > 1 ? onConnect() : onPick(server))}
          >
            {server.folder ? <Clock /> : <Server />}
            <bdi>{printable(server.address)}</bdi>
            <PathEnd className="hint" text={printable(server.folder || 'from your ssh config')} />
          </button>
        </li>
      ))}
      {listed.length === 0 && (
        <li className="hint">No known server matches. You can connect all the same.</li>
      )}
    </ul>
  );
}

export function ConnectDialog() {
  const [typed, setTyped] = useState<ServerFolder>({ address: '', folder: '' });
  const [filter, setFilter] = useState('');
  const [isConnecting, setConnecting] = useState(false);
  const [problem, setProblem] = useState<string>();
  /** The folder as the user last typed it. A host without a folder of its own keeps that. */
  const ownFolder = useRef('');
  const addressField = useRef<HTMLInputElement>(null);

  async function connect(): Promise<void> {
    setConnecting(true);
    setProblem(undefined);
    // The button that was pressed is about to be disabled.
    addressField.current?.focus();

    await goTo(
      { location: locationOnServer(typed) },
      {
        onOpened: () => useDialog.getState().dialog === 'connect' && closeDialog(),
        onError(error) {
          if (codeOf(error) !== 'ECANCELED') setProblem(messageOf(error));
        },
      },
    );
    setConnecting(false);
  }

  function pick(server: ServerFolder): void {
    setTyped({ ...server, folder: server.folder || ownFolder.current });
    addressField.current?.focus();
  }

  function close(): void {
    if (isConnecting) cancelOpening();
    closeDialog();
  }

  return (
    <Dialog
      title="Connect to Server"
      onClose={close}
      action={{
        label: 'Connect',
        run: () => void connect(),
        keepsOpen: true,
        isDisabled: isConnecting || typed.address.trim() === '',
      }}
    >
      <label className="field">
        Server
        <input
          ref={addressField}
          type="text"
          placeholder="[user@]host[:port]"
          spellCheck={false}
          data-first-focus
          readOnly={isConnecting}
          value={typed.address}
          onChange={({ target }) => {
            setTyped({ ...typed, address: target.value });
            setFilter(target.value.trim());
          }}
        />
      </label>
      <label className="field">
        Folder
        <input
          type="text"
          placeholder="Your home there"
          spellCheck={false}
          readOnly={isConnecting}
          value={typed.folder}
          onChange={({ target }) => {
            ownFolder.current = target.value;
            setTyped({ ...typed, folder: target.value });
          }}
        />
      </label>
      <KnownServers filter={filter} isDisabled={isConnecting} onPick={pick} onConnect={connect} />

      {isConnecting ? (
        <p className="connect-state" role="status">
          <Spinner /> Connecting…
          <button type="button" className="link" onClick={cancelOpening}>
            Stop
          </button>
        </p>
      ) : problem ? (
        <p className="connect-state failure" role="alert">
          {problem}
        </p>
      ) : (
        <p className="connect-state hint">
          Dirscope uses your own ssh and its keys. It puts a small reader in your cache folder
          there, and changes nothing else.
        </p>
      )}
    </Dialog>
  );
}
