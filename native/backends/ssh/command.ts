/** The command line that starts a shell on a server. No path is ever on it. */
import { DirscopeError } from '../../../shared/errors';
import { printable } from '../../../shared/names';
import { serverPartsOf } from '../../../shared/servers';
import type { Command } from '../link/peer';

/** No terminal, and nothing of the user's is forwarded. A link that has died is noticed within a minute. */
const OPTIONS = [
  ...[
    'RequestTTY=no',
    'RemoteCommand=none',
    'ClearAllForwardings=yes',
    'ForwardAgent=no',
    'ForwardX11=no',
  ],
  ...['ServerAliveInterval=15', 'ServerAliveCountMax=3'],
].flatMap((option) => ['-o', option]);

/** ssh may put a name into a ProxyCommand, where a shell reads it. So only harmless characters pass. */
const HOST = /^[\p{L}\p{N}_:][\p{L}\p{N}_.:%+-]*$/u;
const USER = /^[\p{L}\p{N}_][\p{L}\p{N}_.@+-]*$/u;

function argumentsFor(server: string): string[] {
  const { user, host, port } = serverPartsOf(server);
  const refuse = (what: string): DirscopeError =>
    new DirscopeError('EINVAL', `Cannot connect to ${printable(server)}: ${what}.`, server);

  if (!HOST.test(host))
    throw refuse(host ? `"${printable(host)}" is not a host's name` : 'it names no host');
  if (user !== undefined && !USER.test(user))
    throw refuse(`"${printable(user)}" is not a user's name`);
  if (port !== undefined && !(/^\d+$/.test(port) && Number(port) > 0 && Number(port) < 2 ** 16))
    throw refuse(`"${printable(port)}" is not a port`);

  return [...OPTIONS, ...(port ? ['-p', port] : []), '--', user ? `${user}@${host}` : host, 'sh'];
}

/** DIRSCOPE_SSH is read by a shell, as GIT_SSH_COMMAND is. Windows has none, so there it is split at spaces outside quotes. */
export function sshCommand(server: string): Command {
  const args = argumentsFor(server);
  const named = process.env.DIRSCOPE_SSH?.trim();
  if (!named) return { program: 'ssh', args };
  if (process.platform !== 'win32')
    return { program: '/bin/sh', args: ['-c', `${named} "$@"`, 'ssh', ...args] };

  const [program, ...own] = Array.from(named.matchAll(/(?:"[^"]*"|\S)+/g), ([word]) =>
    word.replaceAll('"', ''),
  );
  return { program, args: [...own, ...args] };
}
