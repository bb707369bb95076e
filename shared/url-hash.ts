/** The shown folder in a browser's URL, as in `#/photos/2024`. Browsers send that part to no server. */
import { isPathBelowRoot, namesIn } from './paths';

/** A name that is not UTF-8 has lone surrogates, which percent-encoding cannot spell. */
function encodeName(name: string): string {
  return Array.from(name, (character) =>
    /\p{Surrogate}/u.test(character)
      ? `%u${character.charCodeAt(0).toString(16)}`
      : encodeURIComponent(character),
  ).join('');
}

export function urlHashOf(root: string): string {
  return root === '' ? '' : `#/${namesIn(root).map(encodeName).join('/')}`;
}

/** The source's own root for a hash that names no path below it. */
export function rootInUrl(hash: string): string {
  try {
    const root = hash
      .replace(/^#\/?|\/$/g, '')
      .replace(/%u([0-9a-f]{4})|(?:%[0-9a-f]{2})+/gi, (escaped, unit?: string) =>
        unit ? String.fromCharCode(Number.parseInt(unit, 16)) : decodeURIComponent(escaped),
      );
    return isPathBelowRoot(root) && !root.includes('\0') ? root : '';
  } catch {
    return '';
  }
}
