/** RFC 4180, with the byte-order mark that Excel needs to read UTF-8. docs/formats.md has the rest. */
import type { CsvSeparator } from '../../../shared/requests';

/**
 * Text is quoted, and escaped against spreadsheet formulas, as needed. Numbers are written as is.
 */
export type Cell = string | number | undefined;

export interface Table {
  /** The columns' names, between commas. */
  header: string;
  rows: Iterable<readonly Cell[]>;
}

export interface CsvOptions {
  separator?: CsvSeparator;
  /** Applied to each text. For a terminal, where control characters must not get through. */
  escape?: (text: string) => string;
  onRows?: (written: number) => void;
}

const CHUNK_LENGTH = 64 * 1024;

/**
 * Text that a spreadsheet would run as a formula. Excel accepts full-width signs in some locales.
 */
const FORMULA_START = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;

/** Every separator forces quotes, since a spreadsheet may be set to split on another than ours. */
const NEEDS_QUOTES = /[",;\t\r\n]/;

export function textCell(text: string): string {
  const guarded = FORMULA_START.test(text) ? `'${text}` : text;
  return NEEDS_QUOTES.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

export function csvHeader(header: string, { separator = ',' }: CsvOptions): string {
  return `\ufeff${header.replaceAll(',', separator)}\r\n`;
}

export function csvLine(
  cells: readonly Cell[],
  { separator = ',', escape: escapeText }: CsvOptions,
): string {
  const written = cells.map((cell) =>
    typeof cell === 'string' ? textCell(escapeText?.(cell) ?? cell) : cell,
  );
  return `${written.join(separator)}\r\n`;
}

/** The table as CSV, in pieces of about 64 kB. */
export function* csvChunks({ header, rows }: Table, options: CsvOptions = {}): Generator<string> {
  const { onRows } = options;
  let chunk = csvHeader(header, options);
  let written = 0;

  for (const row of rows) {
    chunk += csvLine(row, options);
    written++;

    if (chunk.length >= CHUNK_LENGTH) {
      onRows?.(written);
      yield chunk;
      chunk = '';
    }
  }
  onRows?.(written);
  yield chunk;
}
