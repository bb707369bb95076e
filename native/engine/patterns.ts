import picomatch from 'picomatch';
import { DirscopeError } from '../../shared/errors';
import { isWithin, namesIn } from '../../shared/paths';
import { globToRegExp } from './glob';

export type Pattern = string | RegExp;

/** Takes an entry's name, and its path from the root. */
export type Matcher = (name: string, path: string) => boolean;

function matcherForOne(pattern: Pattern): Matcher {
  // `search` ignores the position that a global or sticky expression remembers.
  if (pattern instanceof RegExp) return (_name, path) => path.search(pattern) >= 0;

  if (typeof pattern !== 'string') {
    throw new DirscopeError('EINVAL', 'A pattern must be a glob or a RegExp.');
  }

  const glob = pattern.replace(/(?<=.)\/+$/, '');
  const expression = globToRegExp(glob.replace(/^\.?\//, ''));
  return glob.includes('/')
    ? (_name, path) => expression.test(path)
    : (name) => expression.test(name);
}

/**
 * As in .gitignore, a glob without a slash matches a name at any depth, and one with a slash the
 * path from the root. A regular expression is tried on that path. No patterns give no matcher.
 */
export function matcherFor(patterns: Pattern | readonly Pattern[] = []): Matcher | undefined {
  const matchers = [patterns].flat().map(matcherForOne);
  if (matchers.length === 0) return undefined;
  return (name, path) => matchers.some((matches) => matches(name, path));
}

/** A glob on whole paths, which also knows the folders that need not be read for it. */
export interface GlobScope {
  matches(path: string): boolean;
  mayContainMatch(folder: string): boolean;
}

export function globScope(pattern: string): GlobScope {
  const glob = pattern.replace(/^\.\//, '');
  const expression = globToRegExp(glob);
  const base = glob.includes('\\') ? '' : picomatch.scan(glob, { nonegate: true }).base;
  const depth = glob.includes('**') ? Number.POSITIVE_INFINITY : namesIn(glob).length;

  return {
    matches: (path) => expression.test(path),
    mayContainMatch: (folder) =>
      namesIn(folder).length < depth && (isWithin(folder, base) || isWithin(base, folder)),
  };
}
