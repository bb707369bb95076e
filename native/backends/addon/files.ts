/** Where the builds of the addon are. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export interface AddonFile {
  path: string;
  /** It was compiled on another machine, so nothing says that it works on this one. */
  isPrebuilt: boolean;
}

/** The builds that exist, best first. Each is looked for only when those before it are refused. */
export function* findAddonFiles(): Generator<AddonFile> {
  const named = process.env.DIRSCOPE_ADDON;
  if (named) {
    yield { path: named, isPrebuilt: false };
    return;
  }

  const local = findInPackage('native/build/Release/dirscope.node');
  if (local) yield { path: local, isPrebuilt: false };

  const prebuilt = findInPackage(`native/prebuilds/${hostTarget()}/dirscope.node`);
  if (prebuilt) yield { path: prebuilt, isPrebuilt: true };
}

/** This code runs from native/backends/addon/ as source, and from a folder in out/ once it is bundled. */
function findInPackage(path: string): string | undefined {
  const found = ['../..', '../../..'].map((up) => join(__dirname, up, path)).find(existsSync);

  // A packaged app has its code in an archive, and its addon in a real folder beside that.
  const unpacked = found?.replace(/\.asar(?=[/\\])/, '.asar.unpacked');
  return unpacked && unpacked !== found && existsSync(unpacked) ? unpacked : found;
}

/** One of the names in scripts/addon-targets.mjs, if this system is among them. */
function hostTarget(): string {
  return `${process.platform}-${process.arch}${usesMusl() ? '-musl' : ''}`;
}

/** It asks what this process has loaded, since a system may have both musl and glibc installed. */
function usesMusl(): boolean {
  if (process.platform !== 'linux') return false;

  try {
    return readFileSync('/proc/self/maps', 'latin1').includes('/ld-musl-');
  } catch {
    return existsSync('/etc/alpine-release');
  }
}
