import { create } from 'zustand';
import type { Client, Greeting, Service } from '../../shared/contract';
import { DirscopeError } from '../../shared/errors';
import { connectRpc, type Peer } from '../../shared/rpc';
import { desktop } from '../desktop';
import { frontTab } from './front-tab';
import { forOwnTab } from './late-replies';
import { portTransport, socketTransport } from './transports';

const FIRST_RETRY_MS = 250;
const MAX_RETRY_MS = 4000;

/** A connection that lasts this long resets the backoff between retries. */
const STABLE_MS = 10_000;

interface ConnectionState {
  isLost: boolean;
  greeting?: Greeting;
}

export const useConnection = create<ConnectionState>(() => ({ isLost: false }));

let peer: Peer<Service> | undefined;
let resolveConnected = (): void => {};

/** Requests that are made while the service is starting wait for this promise. */
const firstConnection = new Promise<void>((resolve) => {
  resolveConnected = resolve;
});

const notConnectedError = (): Error =>
  new DirscopeError('ECANCELED', 'The service is not connected.');

let shownSourceId: string | undefined;

/** Names the source that requests are about, unless they name another. Without one, they name the tab. */
export function addressRequestsTo(sourceId: string | undefined): void {
  shownSourceId = sourceId;
}

async function send(method: keyof Service, request: never, sourceId: string): Promise<unknown> {
  if (!peer) await firstConnection;
  if (!peer) throw notConnectedError();
  return peer[method](request, sourceId);
}

/** A proxy for the service, which sends each request over the current connection. */
export const service = new Proxy({} as Service, {
  get:
    (_, method: keyof Service) =>
    (request: never, sourceId = shownSourceId ?? frontTab()) =>
      forOwnTab(method, sourceId, send(method, request, sourceId)),
});

/** Connects to the service, and reconnects whenever the connection is lost. */
export function stayConnected(
  client: Client,
  onConnected: (greeting: Greeting, isFirst: boolean) => void,
): void {
  const transport = desktop ? portTransport(desktop) : socketTransport();
  let attempts = 0;
  let retryMs = FIRST_RETRY_MS;

  async function attempt(): Promise<void> {
    const started = performance.now();
    const isFirst = attempts++ === 0;
    let isClosed = false;

    const channel = await transport(() => {
      if (isClosed) return;
      isClosed = true;
      peer?.$rejectPendingCalls(({ reject }) => reject(notConnectedError()));
      peer = undefined;
      useConnection.setState({ isLost: true });

      if (performance.now() - started > STABLE_MS) retryMs = FIRST_RETRY_MS;
      setTimeout(attempt, retryMs);
      retryMs = Math.min(retryMs * 2, MAX_RETRY_MS);
    });

    peer = connectRpc<Service>(channel, client);
    resolveConnected();
    const greeting = await service.greet().catch(() => undefined);
    if (!greeting) return;

    useConnection.setState({ isLost: false, greeting });
    onConnected(greeting, isFirst);
  }

  void attempt();
}
