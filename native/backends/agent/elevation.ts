/** How each system is asked to start the agent as administrator, and what its refusals mean. */
import { join } from 'node:path';
import type { Command, PeerEnded } from '../link/peer';

/** Where the user is asked for a password: in the system's own dialog, or on the command's terminal. */
export type Asking = 'dialog' | 'terminal';

export interface Elevation {
  /** `makeFolder` gives a folder that only the user can enter. It lasts until the agent has started. */
  command(agent: string, makeFolder: () => Promise<string>): Command | Promise<Command>;
  /** The exit status that means that the user has said no. */
  declined?: number;
  /** Why it has failed, in words that can follow a colon. By default, the program's own. */
  explain?(end: PeerEnded): string | undefined;
}

const PKEXEC_REFUSED = 127;
const USE_SUDO = 'or run "dirscope top --sudo" in a terminal';

const ALREADY_ROOT: Elevation = { command: (agent) => ({ program: agent, args: [] }) };

const SUDO: Elevation = { command: (agent) => ({ program: 'sudo', args: ['--', agent] }) };

const PKEXEC: Elevation = {
  // Its internal agent would ask on a terminal that nobody is looking at.
  command: (agent) => ({ program: 'pkexec', args: ['--disable-internal-agent', agent] }),
  declined: 126,
  // pkexec has one status for all of these, and does not translate its words for them.
  explain({ status, message }) {
    if (status === undefined) return `${message}. Install pkexec, ${USE_SUDO}`;
    if (status !== PKEXEC_REFUSED) return undefined;

    if (message.includes('No authentication agent'))
      return `this desktop has no program that asks for the password. Start a polkit authentication agent, ${USE_SUDO}`;
    if (message.includes('Not authorized'))
      return "the system has refused. It takes an administrator's password, and an account that may use it";
    if (message.includes('Error getting authority'))
      return `the polkit service is not running. Start it, ${USE_SUDO}`;
    return undefined;
  },
};

/** See native/src/agent/elevation_windows.cc. */
const RUN_AS: Elevation = {
  command: (agent) => ({ program: agent, args: ['--relay'] }),
  declined: 126,
};

/** The command is an argument, so no path is ever read as AppleScript. Error -128 is Cancel. */
const APPLESCRIPT = [
  'on run argv',
  'try',
  'do shell script (item 1 of argv) with prompt "Dirscope wants to measure folders that only an administrator can read." with administrator privileges',
  'on error number -128',
  'end try',
  'end run',
].flatMap((line) => ['-e', line]);

function quotedForShell(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/** See native/src/agent/elevation_macos.cc. */
const OSASCRIPT: Elevation = {
  async command(agent, makeFolder) {
    const socket = join(await makeFolder(), 'socket');
    const script = `exec ${quotedForShell(agent)} --socket ${quotedForShell(socket)}`;
    return { program: agent, args: ['--relay', socket, 'osascript', ...APPLESCRIPT, script] };
  },
  // The script ends without an error, and without an agent, only after Cancel.
  declined: 0,
};

export function chooseElevation(asking: Asking): Elevation {
  if (process.platform === 'win32') return RUN_AS;
  if (process.geteuid?.() === 0) return ALREADY_ROOT;
  if (asking === 'terminal') return SUDO;
  return process.platform === 'darwin' ? OSASCRIPT : PKEXEC;
}
