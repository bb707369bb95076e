/** Starts the agent with an administrator's rights. The app itself never has them. */
import { DirscopeError, messageOf } from '../../../shared/errors';
import { findProgram } from '../addon/files';
import type { Connect } from '../link/link';
import { Peer, PeerEnded } from '../link/peer';
import { AgentConnection } from './connection';

/** Where the user is asked for a password: in the system's own dialog, or on the command's terminal. */
export type Asking = 'dialog' | 'terminal';

/** pkexec's exit status when the user has closed its dialog. */
const DISMISSED = 126;

export function connectAsAdministrator(asking: Asking): Connect {
  return async (signal) => {
    const agent = findProgram('dirscope-agent');
    if (!agent)
      throw new DirscopeError(
        'ENOTSUP',
        'Cannot scan as administrator: the agent has not been built.',
      );

    const peer = new Peer(
      asking === 'terminal'
        ? { program: 'sudo', args: ['--', agent] }
        : { program: 'pkexec', args: ['--disable-internal-agent', agent] },
    );
    try {
      return await AgentConnection.after(peer, signal);
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof PeerEnded && error.status === DISMISSED)
        throw new DirscopeError('ECANCELED', 'You have declined.');
      throw new DirscopeError('EACCES', `Cannot scan as administrator: ${messageOf(error)}.`);
    }
  };
}
