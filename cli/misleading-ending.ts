/** A file's ending does not choose what `-o` writes, so the user is told when it names something else. */
import { basename, extname } from 'node:path';
import { warn } from './output';

interface Written {
  /** As in "the file holds …". */
  description: string;
  /** The first is the one to suggest. */
  endings: string[];
}

const WRITTEN = {
  csv: { description: 'CSV', endings: ['.csv'] },
  tsv: { description: 'CSV with tabs', endings: ['.tsv', '.csv'] },
  ncdu: { description: "ncdu's JSON", endings: ['.json', '.ncdu'] },
  snapshot: { description: 'a Dirscope snapshot', endings: ['.dirscope'] },
} satisfies Record<string, Written>;

/** Endings that promise a format. Others, such as .txt, .out or a date, promise nothing. */
const FORMAT_ENDINGS = new Set([
  ...Object.values(WRITTEN).flatMap(({ endings }) => endings),
  ...[
    '.xlsx .xlsm .xlsb .xls .xltx .ods .fods .numbers .gnumeric',
    '.pdf .ps .doc .docx .odt .rtf .pages .ppt .pptx .odp .epub .tex .md .markdown',
    '.html .htm .xhtml .mhtml .xml .yaml .yml .toml .jsonl .ndjson',
    '.sql .db .sqlite .sqlite3 .mdb .accdb .dbf .parquet .arrow .feather .avro .orc',
    '.png .jpg .jpeg .gif .webp .svg',
    '.zip .gz .tgz .bz2 .xz .zst .lz4 .7z .rar .tar',
  ].flatMap((line) => line.split(' ')),
]);

export function warnOfMisleadingEnding(
  path: string | undefined,
  format: keyof typeof WRITTEN,
): void {
  if (path === undefined) return;

  const ending = extname(path).toLowerCase();
  const { description, endings } = WRITTEN[format];
  if (!FORMAT_ENDINGS.has(ending) || endings.includes(ending)) return;

  warn(
    `${basename(path)} holds ${description}, although its name ends in ${ending}. Name it ${endings[0]}, so that other programs can tell.`,
  );
}
