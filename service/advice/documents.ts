/** Knows the documents that are folders, such as a Keynote talk or the pictures of a saved page. */

/** What the rules ask of a folder. The index answers, or the disk does for one above the scan. */
export interface FolderShape {
  name: string;
  /** The names of its entries. */
  names(): string[];
  /** Takes a path from the folder that holds this one. */
  hasBeside(path: string): boolean;
}

const oneOf = (...sources: string[]): RegExp => new RegExp(`^(?:${sources.join('|')})$`, 'i');

/** It starts with a letter, so `holiday.2019` has none. */
const EXTENSION = /.\.([a-z][a-z0-9_-]+)$/i;

/** These need no further evidence. */
const DOCUMENT_EXTENSION = oneOf(
  'key|pages|numbers|scriv|dsym|screenflow|graffle|textbundle|cmproj|mlpackage|zarr',
  'aplibrary|photolibrary|tvlibrary|cocatalog|dtbase2|xcworkspace|xcassets|playground|docset',
);

/** The entries by which a program finds its way in a document. People rarely name a file so. */
const INDEX_NAME = oneOf(
  '.+\\.plist|PkgInfo|QuickLook|META-INF|mimetype|\\[Content_Types\\]\\.xml|TXT\\.rtf',
  '_metadata|_SUCCESS|\\.z(?:array|group|attrs)|(?:project|document)data|storeContent',
  '(?:index|manifest|documents?|project|contents?|metadata|meta|info|main|library|catalog|database|package)' +
    '\\.(?:xml|json|db|sqlite3?|dat|data|apxl|iwa|wflow|archive)(?:\\.gz)?',
  'index\\.zip|data\\.(?:plist|sqlite3?|db)|.+\\.(?:[a-z]*proj|iwa)',
);

/** Pairs of entries that each are common alone. */
const INDEX_PAIRS = [
  ['data', 'metadata'],
  ['data', 'index'],
  ['data', 'preview.jpg'],
];

/** What follows a document's name in that of the folder which holds its parts. */
const COMPANION = /^(.+)([_.-])(\p{L}+)$/u;
const PARTS_WORD = oneOf('files|data|assets|media|resources|attachments|fld');
const OWNER_EXTENSIONS = [
  ...['html', 'htm', 'xhtml', 'HTML', 'HTM', 'md', 'qmd', 'Rmd', 'ipynb', 'tex'],
  ...['aup', 'enl', 'exe', 'x86_64'],
];

/** As `Novel.scrivx` in `Novel.scriv`, or `ScreenFlowDocument.dat` in `Demo.screenflow`. */
function isNamedForFormat(name: string, extension: string): boolean {
  if (extension.length < 3) return false;

  const own = EXTENSION.exec(name)?.[1] ?? '';
  if (own !== extension && own.startsWith(extension)) return true;

  const rest = name.startsWith(extension) ? name.slice(extension.length) : '';
  return /^(?:[ _-]?(?:document|project)\.(?:dat|xml|json|db)|\.(?:json|xml|db))$/.test(rest);
}

/** Whether the folder is one document: it is named like a file, and holds a program's index. */
export function isDocument(folder: FolderShape): boolean {
  const extension = EXTENSION.exec(folder.name)?.[1].toLowerCase();
  if (extension === undefined) return false;
  if (DOCUMENT_EXTENSION.test(extension)) return true;

  const names = folder.names().map((name) => name.toLowerCase());
  return (
    names.some((name) => INDEX_NAME.test(name) || isNamedForFormat(name, extension)) ||
    INDEX_PAIRS.some((pair) => pair.every((name) => names.includes(name))) ||
    ['Info.plist', 'PkgInfo', 'Resources'].some((name) =>
      folder.hasBeside(`${folder.name}/Contents/${name}`),
    )
  );
}

/** The name of the file beside a folder whose parts it holds: `News.html` for `News_files`. */
export function ownerOf(folder: FolderShape): string | undefined {
  const [, stem, separator, word] = COMPANION.exec(folder.name) ?? [];
  if (stem === undefined) return undefined;

  const ownerWith = (extensions: string[]): string | undefined =>
    extensions.map((extension) => `${stem}.${extension}`).find(folder.hasBeside);
  if (PARTS_WORD.test(word)) return ownerWith(OWNER_EXTENSIONS);

  // Browsers translate the word: `News-Dateien`, `News_fichiers`.
  return separator === '.' ? undefined : ownerWith(['html', 'htm']);
}
