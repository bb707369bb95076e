/** Where the builds of the addon, and of the programs beside it, are. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const OWN_SYSTEM = `${process.platform}-${process.arch}`;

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

/** A program's build for a system such as `linux-x64`, by default this one. A prebuilt one runs on more machines. */
export function findProgram(
  name: 'dirscope-agent' | 'dirscope-askpass',
  system = OWN_SYSTEM,
): string | undefined {
  const file = system.startsWith('win32') ? `${name}.exe` : name;
  const target = system.startsWith('linux') ? `${system}-musl` : system;
  const local = system === OWN_SYSTEM ? findInPackage(`native/build/Release/${file}`) : undefined;
  return findInPackage(`native/prebuilds/${target}/${file}`) ?? local;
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
  return `${OWN_SYSTEM}${usesMusl() ? '-musl' : ''}`;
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
