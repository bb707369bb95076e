import { join } from 'node:path';
import {
  MessageChannelMain,
  type UtilityProcess,
  utilityProcess,
  type WebContents,
} from 'electron';
import { SERVICE_PORT } from '../shared/desktop';
import { connectRpc } from '../shared/rpc';
import type { MainServices, ServiceSetup } from './service-link';

/**
 * Runs the service in a process of its own, where no slow query or dead mount can freeze the
 * window. If it dies, the pages are told, and the next `connect` starts another.
 */
export class Supervisor {
  private child: UtilityProcess | undefined;

  constructor(
    private readonly setup: ServiceSetup,
    private readonly services: MainServices,
    private readonly onStopped: () => void,
  ) {}

  start(): UtilityProcess {
    this.child ??= this.fork();
    return this.child;
  }

  /** Connects a page to the service with a port. Their messages then bypass the main process. */
  connect(page: WebContents): void {
    const { port1, port2 } = new MessageChannelMain();
    this.start().postMessage(page.id, [port1]);
    page.postMessage(SERVICE_PORT, null, [port2]);
  }

  stop(): void {
    this.child?.removeAllListeners('exit');
    this.child?.kill();
    this.child = undefined;
  }

  private fork(): UtilityProcess {
    const child = utilityProcess.fork(join(__dirname, 'service.js'), [JSON.stringify(this.setup)], {
      serviceName: 'Dirscope service',
    });

    connectRpc(
      {
        send: (message) => child.postMessage(message),
        onMessage: (listener) => child.on('message', listener),
      },
      this.services,
    );

    child.once('exit', () => {
      this.child = undefined;
      this.onStopped();
    });
    return child;
  }
}
