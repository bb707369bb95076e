/** The JSON that `--json` prints. Programs rely on these fields: see docs/command.md. */
import { isoTime } from '../service/formats/csv/iso-time';
import { type Entry, isLowerBound } from '../shared/entry';
import type { Problem } from '../shared/errors';
import { escapeBadBytes } from '../shared/names';
import { absolutePath } from '../shared/paths';
import type { Change } from '../shared/query-results';

const CHUNK_LENGTH = 64 * 1024;

/** Characters that JSON leaves unescaped, but that a terminal would interpret. */
const UNSAFE = /[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g;

function stringify(value: unknown): string {
  return JSON.stringify(value).replace(
    UNSAFE,
    (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function jsonText(value: object): string {
  return `${stringify(value)}\n`;
}

export function problemJson(problem: Problem): object {
  return { ...problem, path: escapeBadBytes(problem.path) };
}

function basicsOf(rootPath: string, entry: Entry | Change): object {
  return {
    path: escapeBadBytes(absolutePath(rootPath, entry.path)),
    name: escapeBadBytes(entry.name),
    type: entry.type,
    size: entry.size,
    allocated: entry.allocated,
    modified: isoTime(entry.modified) ?? null,
    files: entry.files,
    folders: entry.folders,
  };
}

export function changeJson(rootPath: string, entry: Change): object {
  const { change, sizeChange, allocatedChange, parts, netSizeChange, netAllocatedChange } = entry;
  const [movedFrom, movedTo] = [entry.movedFrom, entry.movedTo].map((path) =>
    path === undefined ? undefined : escapeBadBytes(absolutePath(rootPath, path)),
  );
  const growth = { sizeChange, allocatedChange, parts, netSizeChange, netAllocatedChange };
  return { ...basicsOf(rootPath, entry), change, ...growth, movedFrom, movedTo };
}

export function entryJson(rootPath: string, entry: Entry): object {
  // Spreading into a literal with more fields is several times slower, and this runs for every entry.
  return Object.assign(basicsOf(rootPath, entry), {
    lastChange: entry.lastChange === undefined ? undefined : (isoTime(entry.lastChange) ?? null),
    target: entry.target && escapeBadBytes(entry.target),
    links: entry.links,
    mount: entry.isMount,
    metadata: entry.isMetadata,
    leftOut: entry.leftOut,
    incomplete: isLowerBound(entry) || undefined,
    error: entry.error?.code,
  });
}

/** One entry a line, in pieces, so that a long list is never whole in memory. */
export function* jsonChunks<Item>(
  root: object,
  items: Iterable<Item>,
  toJson: (item: Item) => object,
  problems: readonly Problem[],
  { listName = 'entries', more = {} }: { listName?: string; more?: object } = {},
): Generator<string> {
  let chunk = `{"root":${stringify(root)},"${listName}":[`;
  let separator = '\n';

  for (const item of items) {
    chunk += separator + stringify(toJson(item));
    separator = ',\n';
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }

  // Without its first brace, this object closes the one that was begun above.
  yield `${chunk}\n],${jsonText({ ...more, errors: problems.map(problemJson) }).slice(1)}`;
}
