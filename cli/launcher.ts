/** Finds Electron and runs the desktop app in it, or says why that cannot be done. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { messageOf } from '../shared/errors';
import { findElectronBinary } from './electron-binary';
import { Exit } from './output';

const PACKAGE_ROOT = join(__dirname, '../..');

export function hasDisplay(): boolean {
  if (process.platform === 'darwin') return !process.env.SSH_CONNECTION;
  return (
    process.platform === 'win32' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY)
  );
}

function electronPackageFolder(): string {
  return dirname(
    createRequire(join(PACKAGE_ROOT, 'package.json')).resolve('electron/package.json'),
  );
}

function startFailureIn(errors: string, binary: string): string | undefined {
  if (/SUID sandbox|No usable sandbox/.test(errors)) {
    const helper = join(dirname(binary), 'chrome-sandbox');
    return `Electron's sandbox cannot start (make ${helper} root's with mode 4755, or give Electron an AppArmor profile)`;
  }
  if (/Missing X server|cannot open display|platform failed to initialize/i.test(errors)) {
    return 'The display cannot be opened';
  }

  const library = /error while loading shared libraries: ([^:]+)/.exec(errors)?.[1];
  return library && `Electron needs ${library}, which is not installed`;
}

/** Resolves when the app has ended, or with the reason why it could not start. */
export async function runElectron(args: readonly string[]): Promise<string | undefined> {
  if (!hasDisplay()) return 'There is no display';

  let binary: string;
  try {
    binary = await findElectronBinary(electronPackageFolder());
  } catch (error) {
    return `Electron's binary is not installed and could not be downloaded (${messageOf(error).split('\n')[0]})`;
  }

  // Chromium refuses to run its sandbox as root. For everyone else it stays on.
  const asRoot = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  const child = spawn(binary, [PACKAGE_ROOT, ...asRoot, ...args], {
    stdio: ['ignore', 'inherit', 'pipe'],
    env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined },
  });

  let errors = '';
  child.stderr.on('data', (chunk) => {
    errors = (errors + chunk).slice(-20_000);
  });
  const forwardSignal = (signal: NodeJS.Signals): void => void child.kill(signal);
  process.on('SIGTERM', forwardSignal);

  try {
    const [status] = await once(child, 'close');
    if (status === 0 || child.killed) return undefined;

    const startFailure = startFailureIn(errors, binary);
    if (startFailure) return startFailure;
    process.stderr.write(errors);
    process.exitCode = Exit.Failed;
    return undefined;
  } catch (error) {
    return `Electron could not be started (${messageOf(error)})`;
  } finally {
    process.off('SIGTERM', forwardSignal);
  }
}
