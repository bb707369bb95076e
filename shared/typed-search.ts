/** What the window and the command make of a typed search, before it is run. */
import { type Expression, parseExpression, termsIn, written } from './search-grammar';
import { asFilter } from './search-terms';

export const ENTRY_CHOICES = { files: 'Files', folders: 'Folders', both: 'Both' };
export type EntryChoice = keyof typeof ENTRY_CHOICES;

/** A size or an age, alone or in a list. */
const BY_AMOUNT = /^(?:any:(?:.*,)?)?(?:size|allocated|modified|older|newer|untouched):/i;
/** Besides NOT, there is `not:`. A glob negates with `!(`, and a regular expression with `(?!`. */
const NEGATES = /^(?:any:(?:.*,)?)?not:|^[^"]*(?:!\(|\(\?<?!)/i;

/** Whether negating a term also leaves out what lies in folders: it is about a name, and no extension. */
export function reachesIntoFolders(term: string): boolean {
  return !asFilter(term) && !term.includes('/') && !term.startsWith('*.');
}

export function leavesSomethingOut(expression: Expression): boolean {
  return termsIn(expression).some(({ text, isNegated }) => isNegated || NEGATES.test(text));
}

/** `NOT a OR b`, which lists every b. */
function hasNarrowNot(expression: Expression): boolean {
  if (expression.kind === 'term') return false;
  if (expression.kind === 'not') return hasNarrowNot(expression.inner);

  const [first, second] = expression.parts;
  const isSuch = expression.kind === 'or' && first.kind === 'not' && second.kind !== 'not';
  return isSuch || expression.parts.some(hasNarrowNot);
}

/** For a search that probably does not say what was meant. */
export function operatorHint(expression: Expression): string | undefined {
  if (hasNarrowNot(expression))
    return 'NOT takes only the next term. To leave out both, write NOT (a OR b).';

  const terms = termsIn(expression);
  if (terms.some(({ text, isNegated }) => isNegated && /^[^"/:{]+[,;]./.test(text)))
    return 'A comma is looked for in names. To leave out several words, write NOT (a OR b).';

  const hasOperator = /\b(?:OR|NOT) /.test(written(expression));
  if (hasOperator && terms.slice(1).some(({ text }) => /^\([^*?]*$/.test(text)))
    return 'A space separates terms. Put a name that has one in quotes.';

  const word = terms.find(({ text }) => /^(?:and|or|not)$/i.test(text))?.text;
  if (word === undefined || terms.length === 1) return undefined;
  return `“${word}” is looked for in names. For the operator, write ${word.toUpperCase()}.`;
}

export interface TypedSearch {
  /** What is sent to the service: the text, and before it a term for the choice. */
  query: string;
  /** Absent if the search names a type itself. */
  choice?: EntryChoice;
  /** How it was read, unless that is as plain terms side by side. */
  reading?: string;
  notes: string[];
}

function namesType({ text, isNegated }: { text: string; isNegated: boolean }): boolean {
  const ofFilesOrFolders = /^(?:not:)?type:(?:file|folder|dir)/i.test(text);
  return ofFilesOrFolders || (!isNegated && /^(?:any:)?type:/i.test(text));
}

/**
 * Without a choice, a search by size, by age or with a negation is for files. Selecting all matches
 * would otherwise take whole folders, and with them files that do not match.
 */
export function readTypedSearch(typed: string, userChoice?: EntryChoice): TypedSearch {
  const text = typed.trim();
  let expression: Expression;
  try {
    expression = parseExpression(text);
  } catch {
    // The service says what is wrong with it, as it does for a bad term.
    return { query: text, choice: userChoice ?? 'both', notes: [] };
  }

  const terms = termsIn(expression);
  const isPlain = terms.map((term) => term.text).join(' ') === text.replace(/\s+/g, ' ');
  const reachesInside = terms.some((term) => term.isNegated && reachesIntoFolders(term.text));
  const notes = [
    operatorHint(expression),
    reachesInside && 'NOT also leaves out what lies in a folder with that word in its name.',
  ].flatMap((note) => note || []);
  const reading = isPlain ? undefined : written(expression);
  if (terms.some(namesType)) return { query: text, reading, notes };

  const isForFiles =
    leavesSomethingOut(expression) || terms.some((term) => BY_AMOUNT.test(term.text));
  const choice = userChoice ?? (isForFiles ? 'files' : 'both');
  const restriction = { files: 'not:type:folder ', folders: 'type:folder ', both: '' }[choice];
  return { query: restriction + text, choice, reading, notes };
}
