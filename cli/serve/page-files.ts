/**
 * The page's few files, read once at the start. No request touches the disk, so none can fail
 * because a file has since been removed, as by an upgrade, or reach any other file.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';

const CONTENT_TYPES: Record<string, string | undefined> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

export interface PageFile {
  contentType: string;
  body: Buffer;
}

function* filesBelow(folder: string, route: string): Generator<[string, PageFile]> {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) {
      yield* filesBelow(path, `${route}${entry.name}/`);
      continue;
    }

    const contentType = CONTENT_TYPES[extname(path)] ?? 'application/octet-stream';
    const file = { contentType, body: readFileSync(path) };
    yield [route + entry.name, file];
    if (entry.name === 'index.html') yield [route, file];
  }
}

/** The files by their route, such as `/` or `/assets/index.js`. */
export function readPageFiles(folder: string): Map<string, PageFile> {
  return new Map(filesBelow(folder, '/'));
}
