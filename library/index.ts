/** The library. All that is exported here is a promise to its users: see docs/library.md. */
export type { Attribute, Entry, ReadError } from './entry';
export type { ScanDirOptions, WalkOptions } from './options';
export { openRoot, type Root } from './root';
export { type Listing, scanDir, scanDirSync } from './scan-dir';
export { type Walk, walk } from './walk';
