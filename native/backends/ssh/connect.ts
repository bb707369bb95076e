/** Reaches a server through the system's own ssh, so that the user's keys, agents and jump hosts all work. */
import { DirscopeError, messageOf } from '../../../shared/errors';
import { printable } from '../../../shared/names';
import { type Ask, hostOf } from '../../../shared/servers';
import { AgentConnection } from '../agent/connection';
import type { Connection } from '../link/connection';
import type { Connect } from '../link/link';
import { Peer } from '../link/peer';
import { envForAsking, startAskpass } from './askpass';
import { sshCommand } from './command';
import { ShellConnection } from './shell-connection';
import { startAgent } from './start-agent';

/** How ssh reaches the user. */
export interface Dialogue {
  /** Without it, ssh asks on the terminal itself. */
  ask?: Ask;
  notify?(message: string): void;
}

async function connectThrough(
  shell: Peer,
  server: string,
  { notify }: Dialogue,
): Promise<Connection> {
  const start = await startAgent(shell, (path) =>
    notify?.(
      `Dirscope has copied its agent to ${printable(path)} on ${printable(hostOf(server))}. It only reads, and may be deleted at any time.`,
    ),
  );
  return 'hindrance' in start
    ? ShellConnection.create(shell, start.hindrance)
    : new AgentConnection(shell).listen(start.greeting);
}

/** `server` is as `ssh://host`. */
export function connectOverSsh(server: string, dialogue: Dialogue): Connect {
  return async (signal) => {
    const command = sshCommand(server);
    // Without a place for the socket, a key still works.
    const askpass =
      dialogue.ask &&
      (await startAskpass(server, dialogue.ask, () => shell.close()).catch(() => undefined));
    const shell = new Peer({ ...command, env: dialogue.ask && (askpass?.env ?? envForAsking()) });

    try {
      return await shell.closingOnFailure(signal, () => connectThrough(shell, server, dialogue));
    } catch (error) {
      signal?.throwIfAborted();
      if (askpass?.wasCancelled) throw new DirscopeError('ECANCELED', 'You have cancelled.');
      throw new DirscopeError(
        'ENOTCONN',
        `Cannot connect to ${printable(hostOf(server))}: ${messageOf(error)}.`,
        server,
      );
    } finally {
      askpass?.close();
    }
  };
}
