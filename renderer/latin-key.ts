/**
 * The key for a shortcut. On a Cyrillic or Greek keyboard, for example, a letter key counts as the
 * Latin letter in its place. Latin layouts keep their own letters, wherever those lie.
 */
export function latinKeyOf({ key, code }: Pick<KeyboardEvent, 'key' | 'code'>): string {
  const isOtherScript = /^[^\p{Script=Latin}\p{ASCII}]/u.test(key);
  if (!isOtherScript) return key;
  return /^Key([A-Z])$/.exec(code)?.[1].toLowerCase() ?? PUNCTUATION[code] ?? key;
}

const PUNCTUATION: Record<string, string | undefined> = {
  Comma: ',',
  Period: '.',
  BracketLeft: '[',
  BracketRight: ']',
};
