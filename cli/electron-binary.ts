/** Finds Electron's binary, and has its package download that on first use. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { DirscopeError } from '../shared/errors';
import { warn } from './output';

const DOWNLOAD_TIMEOUT_MS = 15 * 60_000;
const PROXY_VARIABLES = ['HTTPS_PROXY', 'https_proxy', 'HTTP_PROXY', 'http_proxy'];

/** Of a network error, the installer prints only "fetch failed". This adds the host and the cause. */
const RUN_INSTALLER = `
  const original = globalThis.fetch;
  globalThis.fetch = (url, options) => original(url, options).catch((error) => {
    while (error.cause) error = error.cause;
    throw new Error(new URL(url).host + ': ' + (error.message || error.code));
  });
  require(process.argv[1]);`;

function userCacheFolder(): string {
  const { LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  if (process.platform === 'win32') return join(LOCALAPPDATA ?? homedir(), 'Dirscope');
  if (process.platform === 'darwin') return join(homedir(), 'Library/Caches/Dirscope');
  return join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'dirscope');
}

/** Where Electron's package would look, without loading it: that would start a download. */
function installedBinary(packageFolder: string): string | undefined {
  const pathFile = join(packageFolder, 'path.txt');
  // The installer writes that file last. Without it, `dist` may hold half a download.
  const isComplete = fs.existsSync(pathFile);
  if (!isComplete && !process.env.ELECTRON_OVERRIDE_DIST_PATH) return undefined;

  const name = isComplete ? fs.readFileSync(pathFile, 'utf8') : 'electron';
  const binary = join(process.env.ELECTRON_OVERRIDE_DIST_PATH || join(packageFolder, 'dist'), name);
  return fs.existsSync(binary) ? binary : undefined;
}

/** Only trying tells on Windows, where `access` ignores access lists. */
function isWritable(folder: string): boolean {
  try {
    fs.rmdirSync(fs.mkdtempSync(join(folder, 'probe-')));
    return true;
  } catch {
    return false;
  }
}

/** Runs the installer of the package in `folder`. Its dependencies lie around `original`. */
async function download(folder: string, original: string): Promise<void> {
  const hasProxy = PROXY_VARIABLES.some((name) => process.env[name]);
  const installer = spawn(process.execPath, ['-e', RUN_INSTALLER, join(folder, 'install.js')], {
    stdio: ['ignore', 2, 'pipe'],
    timeout: DOWNLOAD_TIMEOUT_MS,
    env: {
      // Electron's downloader uses a proxy only when it is told to.
      ...(hasProxy && { ELECTRON_GET_USE_PROXY: '1' }),
      ...process.env,
      NODE_PATH: [join(original, 'node_modules'), join(original, '..')].join(delimiter),
    },
  });

  let errors = '';
  installer.stderr?.on('data', (chunk) => {
    errors += chunk;
    // It draws a progress bar there once a download is slow.
    if (String(chunk).includes('\r')) process.stderr.write(chunk);
  });

  const [status] = await once(installer, 'close');
  if (status === 0) return;
  const cause =
    /^\w*Error.*/m.exec(errors)?.[0] ?? (installer.killed ? 'it took too long' : errors.trim());
  throw new DirscopeError('EDOWNLOAD', cause);
}

/**
 * Throws with the reason if there is none to be had. A package that was installed by another user,
 * as with `sudo npm i -g`, is copied to this user's cache, and downloads the binary there.
 */
export async function findElectronBinary(
  packageFolder: string,
  cacheFolder: () => string = userCacheFolder,
): Promise<string> {
  const installed = installedBinary(packageFolder);
  if (installed) return installed;
  if (process.env.ELECTRON_OVERRIDE_DIST_PATH) {
    throw new DirscopeError('ENOENT', 'ELECTRON_OVERRIDE_DIST_PATH names a folder without it');
  }

  const { version } = JSON.parse(fs.readFileSync(join(packageFolder, 'package.json'), 'utf8'));
  const folder = isWritable(packageFolder)
    ? packageFolder
    : join(cacheFolder(), `electron-${version}`);

  if (!installedBinary(folder)) {
    if (folder !== packageFolder) copyFiles(packageFolder, folder);
    warn(`Downloading Electron ${version}. This happens once, and can take a few minutes…`);
    await download(folder, packageFolder);
  }

  const binary = installedBinary(folder);
  if (!binary) throw new DirscopeError('EDOWNLOAD', 'its installer has left no program');
  return binary;
}

/** Without their modes, so that the copies are the user's to replace. */
function copyFiles(from: string, to: string): void {
  fs.mkdirSync(to, { recursive: true });
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    if (entry.isFile())
      fs.writeFileSync(join(to, entry.name), fs.readFileSync(join(from, entry.name)));
  }
}
