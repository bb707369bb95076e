/** The utility process that runs the service. Each window sends it a port, which becomes a session. */

import type { MessagePortMain } from 'electron';
import { tuneProcess } from '../native/backends/tuning';
import { Journal } from '../service/actions/journal/journal';
import { systemTrash } from '../service/actions/trash/system-trash';
import type { Destination } from '../service/formats/output/export-job';
import { writeAtomically } from '../service/formats/output/write-file';
import { VisitStore } from '../service/history/visits/visit-store';
import { connectSession } from '../service/session/connect';
import type { SessionHost } from '../service/session/host';
import { Session } from '../service/session/session';
import type { Channel } from '../shared/contract';
import { connectRpc } from '../shared/rpc';
import type { MainServices, ServiceSetup } from './service-link';

tuneProcess();

// From Electron 37 on, this would only warn. The index may be half updated, so the service starts afresh.
process.on('unhandledRejection', (reason) => {
  console.error(reason);
  process.exit(1);
});

const setup: ServiceSetup = JSON.parse(process.argv[2]);
const { parentPort } = process;

const main = connectRpc<MainServices>(
  {
    send: (message) => parentPort.postMessage(message),
    onMessage: (listener) =>
      parentPort.on('message', ({ data }) => typeof data === 'string' && listener(data)),
  },
  {},
);

const host: Omit<SessionHost, 'chooseDestination'> = {
  scanOptions: setup.scanOptions,
  fileActions: {
    open: main.open,
    reveal: main.reveal,
    openTerminal: main.openTerminal,
    openTrash: main.openTrash,
    openPrivacySettings: main.openPrivacySettings,
    trash: process.platform === 'linux' ? undefined : systemTrash(main.trash),
  },
  journal: new Journal(setup.journalFolder),
  store: new VisitStore(setup.storeFolder),
};

async function chooseDestination(name: string, windowId: number): Promise<Destination | undefined> {
  const path = await main.chooseSaveFile(name, windowId);
  if (!path) return undefined;
  return {
    label: path,
    path,
    write: (chunks, signal) => writeAtomically(path, chunks, { signal }),
  };
}

function serve(port: MessagePortMain, windowId: number): void {
  const channel: Channel = {
    send: (message) => port.postMessage(message),
    onMessage: (listener) => port.on('message', ({ data }) => listener(data)),
  };

  const session = new Session({
    ...host,
    chooseDestination: (name) => chooseDestination(name, windowId),
  });
  connectSession(session, channel);
  port.on('close', () => session.close());
  port.start();
}

parentPort.on('message', ({ data, ports }) => {
  for (const port of ports) serve(port, data);
});
