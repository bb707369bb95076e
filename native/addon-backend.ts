/** The typed face of native/src/addon.cc. */
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { decodeName, encodeName } from '../shared/names';
import { buildCaseTable } from '../shared/order';
import type { Backend, BackendReader, BackendRoot, Packed, ReadOptions } from './backend';

type AddonOptions = ReadOptions & { lowerCase: Uint16Array };

interface AddonRoot {
  readSync(options: AddonOptions): Packed;
  location(): { path: Uint8Array; descriptor: number };
  close(): void;
}

interface AddonReader extends Omit<BackendReader, 'submit'> {
  submit(
    requestIds: Uint32Array,
    devices: Uint32Array,
    readsAhead: Uint8Array,
    paths: Uint8Array,
  ): void;
}

interface Addon {
  name: string;
  returnLargeBlocks(): void;
  Root: new (path: Uint8Array) => AddonRoot;
  Reader: new (root: AddonRoot, options: AddonOptions, wake: () => void) => AddonReader;
}

const BUILT_ADDON = 'native/build/Release/dirscope.node';

/** This code runs from native/ as source, and from a folder in out/ once it is bundled. */
function findAddon(): string {
  const candidates = ['..', '../..'].map((up) => join(__dirname, up, BUILT_ADDON));
  const found = process.env.DIRSCOPE_ADDON ?? candidates.find((path) => existsSync(path));
  if (!found) throw new Error('it has not been built');
  return found;
}

/** Throws when the addon is missing or does not load. */
export function loadAddonBackend(): Backend {
  const addon: Addon = createRequire(__filename)(findAddon());
  const lowerCase = buildCaseTable();

  function hold(path: string): BackendRoot {
    const root = new addon.Root(encodeName(path));
    return {
      createReader: (options, wake) =>
        adaptReader(new addon.Reader(root, { ...options, lowerCase }, wake)),
      readSync: (options) => root.readSync({ ...options, lowerCase }),
      location() {
        const location = root.location();
        return { ...location, path: decodeName(location.path) };
      },
      close: () => root.close(),
    };
  }

  return { name: `native (${addon.name})`, hold, returnLargeBlocks: addon.returnLargeBlocks };
}

function adaptReader(reader: AddonReader): BackendReader {
  return {
    submit: (requests) =>
      reader.submit(
        new Uint32Array(requests.map((request) => request.requestId)),
        new Uint32Array(requests.map((request) => request.device)),
        new Uint8Array(requests.map((request) => (request.readsAhead ? 1 : 0))),
        encodeName(requests.map((request) => `${request.path}\0`).join('')),
      ),
    take: () => reader.take(),
    isReading: (requestId) => reader.isReading(requestId),
    inspect: (stallAfter, giveUpAfter) => reader.inspect(stallAfter, giveUpAfter),
    close: () => reader.close(),
  };
}
