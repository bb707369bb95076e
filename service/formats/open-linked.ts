/** Opens a folder on a server, or on this machine as an administrator. */
import { type Asking, connectAsAdministrator } from '../../native/backends/agent/administrator';
import { Link } from '../../native/backends/link/link';
import { openLinkedRoot } from '../../native/backends/link/open-root';
import type { OpenRoot } from '../../native/backends/open-root';
import { connectOverSsh, type Dialogue } from '../../native/backends/ssh/connect';
import { DirscopeError } from '../../shared/errors';
import { serverOf } from '../../shared/servers';

export interface LinkOptions extends Dialogue {
  /** Read a local folder with an administrator's rights, and ask for them there. */
  administrator?: Asking;
  /** One that is open already. It is used if it leads to the same place. */
  link?: Link;
  signal?: AbortSignal;
  stallTimeout?: number;
}

/** `ssh://host` alone is the home there, and `ssh://host/~/a` starts from it. */
function pathOnServer(location: string, server: string): string {
  return location.slice(server.length).replace(/^$|^\/~(?:\/|$)/, './');
}

export async function openLinked(location: string, options: LinkOptions): Promise<OpenRoot> {
  const { link, signal, stallTimeout, administrator = 'dialog' } = options;
  if (location.includes('\0')) throw new DirscopeError('EINVAL', 'A path cannot have a NUL.');

  const server = serverOf(location);
  const connect = server ? connectOverSsh(server, options) : connectAsAdministrator(administrator);
  const isUsable = link && link.server === server && !link.problem && !link.isCoarse;
  const opened = isUsable ? link : await Link.open(server, connect, signal);
  return openLinkedRoot(opened, server ? pathOnServer(location, server) : location, {
    signal,
    stallTimeout,
  });
}
