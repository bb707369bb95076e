/** The library. All that is exported here is a promise to its users: see docs/library.md. */
export type { Attribute, Entry, ReadError } from './library/entry';
export type { ScanDirOptions, WalkOptions } from './library/options';
export { openRoot, type Root } from './library/root';
export { type Listing, scanDir, scanDirSync } from './library/scan-dir';
export { type Walk, walk } from './library/walk';
