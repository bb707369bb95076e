/**
 * The grammar of the search field and of `--search`. From the loosest binding to the tightest: terms side
 * by side, OR, AND, and NOT. So `big *.mp4 OR *.mov` wants `big` in both, as in most search fields, and
 * `a AND b OR c` reads as it does in logic.
 */
import { DirscopeError } from './errors';
import { type Token, tokensOf } from './search-tokens';

export type Expression =
  | { kind: 'term'; text: string }
  | { kind: 'not'; inner: Expression }
  | { kind: 'and' | 'or'; parts: Expression[] };

function fault(problem: string): DirscopeError {
  return new DirscopeError('EQUERY', `${problem} To look for it in a name, put it in quotes.`);
}

function joined(kind: 'and' | 'or', parts: readonly Expression[]): Expression {
  if (parts.length === 1) return parts[0];
  return { kind, parts: parts.flatMap((part) => (part.kind === kind ? part.parts : part)) };
}

class Parser {
  private next = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  whole(): Expression {
    const expression = this.sequence();
    if (this.take(')')) throw fault('A “)” has no “(” before it.');
    return expression;
  }

  private sequence(): Expression {
    const parts = [this.alternatives()];
    while (this.next < this.tokens.length && this.tokens[this.next] !== ')')
      parts.push(this.alternatives());
    return joined('and', parts);
  }

  private alternatives(): Expression {
    const parts = [this.conjunction()];
    while (this.take('OR')) parts.push(this.conjunction());
    return joined('or', parts);
  }

  private conjunction(): Expression {
    const parts = [this.operand()];
    while (this.take('AND')) parts.push(this.operand());
    return joined('and', parts);
  }

  private operand(): Expression {
    if (this.take('NOT')) return { kind: 'not', inner: this.operand() };
    if (this.take('(')) {
      const inner = this.sequence();
      if (!this.take(')')) throw fault('A “(” has no “)” after it.');
      return inner;
    }

    const [before, token] = [this.tokens[this.next - 1], this.tokens[this.next++]];
    if (typeof token === 'object')
      return joined(
        'or',
        token.texts.map((text) => ({ kind: 'term', text })),
      );
    throw fault(
      before ? `“${before}” needs a term after it.` : `“${token}” needs a term before it.`,
    );
  }

  private take(operator: Token): boolean {
    const isThere = this.tokens[this.next] === operator;
    if (isThere) this.next++;
    return isThere;
  }
}

/** Throws an EQUERY error that says what is wrong. The terms themselves are not checked. */
export function parseExpression(text: string): Expression {
  const tokens = tokensOf(text);
  if (tokens.length === 0) throw new DirscopeError('EQUERY', 'There is nothing to search for.');
  return new Parser(tokens).whole();
}

/** The parts that must all match. */
export function requiredParts(expression: Expression): Expression[] {
  return expression.kind === 'and' ? expression.parts : [expression];
}

/** Every term. One under an odd number of NOTs is negated: what it matches is left out. */
export function termsIn(
  expression: Expression,
  isNegated = false,
): { text: string; isNegated: boolean }[] {
  if (expression.kind === 'term') return [{ text: expression.text, isNegated }];
  if (expression.kind === 'not') return termsIn(expression.inner, !isNegated);
  return expression.parts.flatMap((part) => termsIn(part, isNegated));
}

/** With every operator and bracket written out, and quotes around a name's own brackets. */
export function written(expression: Expression): string {
  const bracketed = (part: Expression): string =>
    'parts' in part ? `(${written(part)})` : written(part);

  if (expression.kind === 'not') return `NOT ${bracketed(expression.inner)}`;
  if (expression.kind === 'or') {
    const alternative = (part: Expression): string =>
      part.kind === 'not' ? `(${written(part)})` : bracketed(part);
    return expression.parts.map(alternative).join(' OR ');
  }
  if (expression.kind !== 'term') return expression.parts.map(bracketed).join(' AND ');

  const { text } = expression;
  return /[()]/.test(text) && !/[*?:"/[{]/.test(text) ? `"${text}"` : text;
}
