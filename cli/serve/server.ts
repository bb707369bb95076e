/** The loopback server behind `dirscope serve`: the page, its socket, and its downloads. */
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { WebSocketServer } from 'ws';
import type { ScanOptions } from '../../service/index/scan/scan';
import { Session } from '../../service/session/session';
import { CONTENT_SECURITY_POLICY } from '../../shared/desktop';
import { codeOf, DirscopeError, explain } from '../../shared/errors';
import { Downloads } from './downloads';
import { readPageFiles } from './page-files';
import { RequestGuard } from './request-guard';
import type { Served } from './served';
import type { ServerData } from './server-data';
import { Tabs } from './tabs';

const ADDRESS = '127.0.0.1';
const MAX_MESSAGE_BYTES = 16 * 1024 * 1024;
const SOCKET_ROUTE = /^\/socket\/([\w-]{1,64})$/;

const HEADERS = {
  'Content-Security-Policy': CONTENT_SECURITY_POLICY,
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
};

export interface ServerOptions {
  served: Served;
  scanOptions: ScanOptions;
  data: ServerData;
  /** 0 for any free one. */
  port: number;
}

function refuse(response: ServerResponse, status: number, reason: string): void {
  response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8' }).end(`${reason}\n`);
}

/** Resolves to the URL, token included. The server runs until the process ends. */
export async function startServer({
  served,
  scanOptions,
  data,
  port,
}: ServerOptions): Promise<string> {
  const guard = new RequestGuard();
  const downloads = new Downloads();
  const pageFiles = readPageFiles(join(__dirname, '../renderer'));
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });

  const tabs = new Tabs(() => {
    const session: Session = new Session({
      served,
      scanOptions,
      store: data.visits,
      settings: data,
      chooseDestination: async (name) => downloads.destination(name, session.client.download),
    });
    return session;
  });
  data.onChange = (settings) => {
    for (const session of tabs.connected()) session.client.settingsChanged(settings);
  };

  const server = createServer((request, response) => {
    for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);

    const checked = guard.check(request);
    if ('refusal' in checked) return refuse(response, 403, checked.refusal);
    if (request.method !== 'GET') return refuse(response, 405, 'This server is read-only.');
    if (downloads.deliver(checked.route, response)) return;

    const file = pageFiles.get(checked.route.split('?')[0]);
    if (!file) return refuse(response, 404, 'Not found.');
    // HTTP lets a server ignore `Range` and send the whole file.
    response.setHeader('Content-Type', file.contentType).end(file.body);
  });

  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => {});
    const checked = guard.check(request);
    const tabId = 'route' in checked ? SOCKET_ROUTE.exec(checked.route)?.[1] : undefined;

    if (tabId) sockets.handleUpgrade(request, socket, head, (opened) => tabs.attach(tabId, opened));
    else socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
  });

  await once(server.listen(port, ADDRESS), 'listening').catch((error: unknown) => {
    if (codeOf(error) !== 'EADDRINUSE') throw explain(error, 'listen on port', String(port));
    throw new DirscopeError('EADDRINUSE', `Port ${port} is in use. Choose another with --port.`);
  });
  return `http://${ADDRESS}:${(server.address() as AddressInfo).port}/${guard.token}/`;
}
