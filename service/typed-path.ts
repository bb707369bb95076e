import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { unescapeName } from '../shared/names';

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
function absoluteFrom(base: string, path: string): string | undefined {
  try {
    return resolve(base, path);
  } catch {
    return undefined;
  }
}

/**
 * What a typed or pasted path may mean, as absolute paths, the most literal first. It may be in
 * quotes, start with `~`, be a file URL, or carry a shell's backslashes or our own `\xNN`.
 */
export function candidatePaths(typed: string, base = '.'): string[] {
  const bare = typed.trim().replace(/^(["'])(.*)\1$/s, '$2');
  const expanded = /^file:\/\//i.test(bare)
    ? fromFileUrl(bare)
    : bare.replace(/^~(?=$|[/\\])/, () => homedir());

  const candidates = [typed, expanded, unescapeName(expanded)];
  if (process.platform !== 'win32') candidates.push(expanded.replace(/\\(.)/g, '$1'));
  return [...new Set(candidates.flatMap((candidate) => absoluteFrom(base, candidate) ?? []))];
}
