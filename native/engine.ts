import { messageOf } from '../shared/errors';
import { loadAddonBackend } from './addon-backend';
import type { Backend } from './backend';
import { nodeBackend } from './node-backend';

export interface Engine {
  backend: Backend;
  /** Set on the slow path: why it is in use, and how to leave it. */
  slowPathNotice?: string;
}

let chosen: Engine | undefined;

/** The addon if it loads, and node:fs otherwise. */
export function engine(): Engine {
  chosen ??= choose();
  return chosen;
}

function choose(): Engine {
  const slow = 'Scanning is on the slow path, through node:fs';

  if (process.env.DIRSCOPE_BACKEND === 'node') {
    return { backend: nodeBackend, slowPathNotice: `${slow}, because DIRSCOPE_BACKEND is "node".` };
  }

  try {
    return { backend: loadAddonBackend() };
  } catch (error) {
    const reason = messageOf(error).split('\n')[0];
    const remedy =
      'Install a C++ compiler and Python, then run "npm run build:addon" in its folder';
    return {
      backend: nodeBackend,
      slowPathNotice: `${slow}, because Dirscope's native addon is missing (${reason}). ${remedy}.`,
    };
  }
}
