import { homedir } from 'node:os';
import { posix, win32 } from 'node:path';
import { fileURLToPath } from 'node:url';
import { unescapeName } from '../../shared/names';
import { serverOf } from '../../shared/servers';

function fromFileUrl(url: string): string {
  try {
    return fileURLToPath(url);
  } catch {
    // A URL can spell bytes that are not UTF-8, which fileURLToPath refuses.
    return unescapeName(
      url
        .replace(/^file:\/\/(localhost)?/i, '')
        .replace(/%([0-9a-f]{2})/gi, (_, hex: string) => `\\x${hex.toLowerCase()}`),
    );
  }
}

/** Nothing for a relative path if the current folder has been deleted. */
function absoluteFrom(base: string, path: string, isWindows: boolean): string | undefined {
  try {
    return (isWindows ? win32 : posix).resolve(base, path);
  } catch {
    return undefined;
  }
}

/** To Windows a bare `C:` is the current folder on that drive, but a user means its top. */
function withDriveTop(path: string): string {
  return /^[a-z]:$/i.test(path) ? `${path.toUpperCase()}\\` : path;
}

/** Fills in variables such as `%TEMP%`, as cmd does and PowerShell does not. */
export function withVariables(path: string): string {
  return path.replace(/%([^%\\/]+)%/g, (whole, name: string) => process.env[name] ?? whole);
}

function windowsCandidates(typed: string, expanded: string): string[] {
  // No name has a quote. One is left over when cmd passes on "C:\Program Files\".
  const [literal, plain] = [typed, expanded].map((path) => path.replaceAll('"', ''));

  // A lone `\x64` is a folder. What needs escaping in a Windows name takes several bytes.
  const unescaped = plain.replace(/(?:\\x[89a-f][0-9a-f]){2,}/g, unescapeName);
  return [literal, plain, withVariables(plain), unescaped].map(withDriveTop);
}

/** For an `ssh://` address, and for a relative path that starts from one. */
function candidateOnServer(typed: string, base: string): string | undefined {
  const isRelative = !/^(?:[/\\~]|[a-z]+:)/i.test(typed);
  const address = serverOf(base) && isRelative ? `${base}/${typed}` : typed;
  const server = serverOf(address);
  if (!server) return undefined;

  const path = address.slice(server.length);
  // Only the server knows what lies above the home.
  const isFromHome = path.startsWith('/~/');
  return server.replace(/^ssh/i, 'ssh') + (isFromHome ? path : path && posix.resolve(path));
}

/**
 * What a typed or pasted path may mean, as absolute paths, the most literal first. It may be in
 * quotes, start with `~`, be a file URL, or carry a shell's backslashes or our own `\xNN`. On
 * Windows it may be a bare drive, or have variables such as `%TEMP%`.
 */
export function candidatePaths(typed: string, base = '.', platform = process.platform): string[] {
  const isWindows = platform === 'win32';
  const bare = typed.trim().replace(/^(["'])(.*)\1$/s, '$2');
  const onServer = candidateOnServer(bare, base);
  if (onServer) {
    const literal = serverOf(bare) && !serverOf(typed) ? undefined : candidateOnServer(typed, base);
    return [...new Set([literal ?? onServer, onServer, unescapeName(onServer)])];
  }

  const expanded = /^file:\/\//i.test(bare)
    ? fromFileUrl(bare)
    : bare.replace(/^~(?=$|[/\\])/, () => homedir());

  const candidates = isWindows
    ? windowsCandidates(typed, expanded)
    : [typed, expanded, unescapeName(expanded), expanded.replace(/\\(.)/g, '$1')];
  return [
    ...new Set(
      candidates.flatMap(
        (path) => absoluteFrom(serverOf(base) ? '.' : base, path, isWindows) ?? [],
      ),
    ),
  ];
}
