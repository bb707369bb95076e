/** The two ways to reach the service. Each calls `onLost` when its channel closes. */
import type { Channel } from '../../shared/contract';
import { type Desktop, SERVICE_PORT } from '../../shared/desktop';

export type Transport = (onLost: () => void) => Promise<Channel>;

export function portTransport(desktop: Desktop): Transport {
  let reportLoss = (): void => {};
  let accept = (_port: MessagePort): void => {};

  desktop.onEvent((event) => event.kind === 'serviceStopped' && reportLoss());
  window.addEventListener('message', ({ source, data, ports }) => {
    if (source === window && data === SERVICE_PORT) accept(ports[0]);
  });

  return (onLost) =>
    new Promise((resolve) => {
      reportLoss = onLost;
      accept = (port) =>
        resolve({
          send: (message) => port.postMessage(message),
          onMessage(listener) {
            port.onmessage = ({ data }) => listener(data);
          },
        });
      desktop.connect().catch(onLost);
    });
}

export function socketTransport(): Transport {
  // The same id on every attempt, so that the server hands back this tab's scan.
  const address = new URL(`socket/${crypto.randomUUID()}`, window.location.href);
  address.protocol = 'ws:';

  return (onLost) =>
    new Promise((resolve) => {
      const socket = new WebSocket(address);
      socket.onclose = onLost;
      socket.onopen = () =>
        resolve({
          send: (message) => socket.send(message),
          onMessage: (listener) => socket.addEventListener('message', ({ data }) => listener(data)),
        });
    });
}
