import { messageOf } from '../../shared/errors';
import type { Backend } from '../engine/backend';
import { loadAddonBackend } from './addon/backend';
import { agentBackend } from './agent/backend';
import { nodeBackend } from './node/backend';

export interface Engine {
  backend: Backend;
  /** Set on the slow path: why it is in use, and how to leave it. */
  slowPathNotice?: string;
}

const WINDOWS_LIMITS =
  'On that path, compressed system files may count as 0, pagefile.sys and hiberfil.sys may be ' +
  'unreadable, and the listings of online-only folders are downloaded.';

let chosen: Engine | undefined;

/** The addon if it loads, and node:fs otherwise. */
export function engine(): Engine {
  chosen ??= choose();
  return chosen;
}

function slowPath(reason: string): Engine {
  const notice = `Scanning is on the slow path, through node:fs, because ${reason}.`;
  const slowPathNotice = process.platform === 'win32' ? `${notice} ${WINDOWS_LIMITS}` : notice;
  return { backend: nodeBackend, slowPathNotice };
}

function choose(): Engine {
  if (process.env.DIRSCOPE_BACKEND === 'node') return slowPath('DIRSCOPE_BACKEND is "node"');
  if (process.env.DIRSCOPE_BACKEND === 'agent') return { backend: agentBackend() };

  try {
    return { backend: loadAddonBackend() };
  } catch (error) {
    const reason = messageOf(error).split(/\r?\n/)[0];
    const remedy =
      'Install Dirscope again, or run "npm run build:addon" in its folder with a C++ compiler and Python';
    return slowPath(`Dirscope's native addon is missing or does not load (${reason}). ${remedy}`);
  }
}
