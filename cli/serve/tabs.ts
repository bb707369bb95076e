import type { WebSocket } from 'ws';
import { connectSession } from '../../service/session/connect';
import type { Session } from '../../service/session/session';

/** How long a tab whose connection has dropped keeps its scan. */
const GRACE_MS = 5 * 60_000;
const MAX_TABS = 16;

const CloseCode = { Normal: 1000, GoingAway: 1001, BadData: 1007, TryLater: 1013 } as const;

interface Tab {
  session: Session;
  socket?: WebSocket;
  expiry?: NodeJS.Timeout;
}

/** A session for each browser tab, which outlives a dropped connection for a while. */
export class Tabs {
  private readonly tabs = new Map<string, Tab>();

  constructor(private readonly createSession: () => Session) {}

  attach(id: string, socket: WebSocket): void {
    // `ws` closes the socket itself after an oversized or broken frame.
    socket.on('error', () => {});
    if (!this.tabs.has(id) && !this.makeRoom()) {
      socket.close(CloseCode.TryLater, 'Too many tabs are open.');
      return;
    }

    const tab = this.tabs.get(id) ?? { session: this.createSession() };
    this.tabs.set(id, tab);
    clearTimeout(tab.expiry);
    tab.socket?.terminate();
    tab.socket = socket;

    connectSession(
      tab.session,
      {
        send: (message) => socket.send(message),
        onMessage: (listener) => socket.on('message', (data) => listener(String(data))),
      },
      () => socket.close(CloseCode.BadData, 'That is not a message.'),
    );

    socket.on('close', (code) => {
      if (tab.socket !== socket) return;
      tab.socket = undefined;
      const hasLeft = code === CloseCode.Normal || code === CloseCode.GoingAway;
      tab.expiry = setTimeout(() => this.remove(id), hasLeft ? 0 : GRACE_MS);
    });
  }

  connected(): Session[] {
    return [...this.tabs.values()].filter(({ socket }) => socket).map(({ session }) => session);
  }

  private makeRoom(): boolean {
    if (this.tabs.size < MAX_TABS) return true;

    const disconnected = [...this.tabs].find(([, tab]) => !tab.socket);
    if (disconnected) this.remove(disconnected[0]);
    return disconnected !== undefined;
  }

  private remove(id: string): void {
    clearTimeout(this.tabs.get(id)?.expiry);
    this.tabs.get(id)?.session.close();
    this.tabs.delete(id);
  }
}
