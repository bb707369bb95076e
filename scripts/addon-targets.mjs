/** The prebuilt addons in native/prebuilds: which there can be, and whether each is up to date. */
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { addonSettings, PROGRAMS } from './addon-sources.mjs';
import { ROOT } from './run.mjs';

/** @typedef {{ system: import('./addon-sources.mjs').System, triple: string }} Target */

/**
 * native/backends/addon/files.ts looks an addon up by these names. A triple is zig's name for the target.
 * @type {Record<string, Target>}
 */
export const TARGETS = {
  'linux-x64': { system: 'linux', triple: 'x86_64-linux-gnu.2.28' },
  'linux-arm64': { system: 'linux', triple: 'aarch64-linux-gnu.2.28' },
  'linux-x64-musl': { system: 'linux', triple: 'x86_64-linux-musl' },
  'linux-arm64-musl': { system: 'linux', triple: 'aarch64-linux-musl' },
  'win32-x64': { system: 'win', triple: 'x86_64-windows-gnu' },
  'win32-arm64': { system: 'win', triple: 'aarch64-windows-gnu' },
  'darwin-x64': { system: 'mac', triple: 'x86_64-macos.11.0' },
  'darwin-arm64': { system: 'mac', triple: 'aarch64-macos.11.0' },
};

/**
 * Linux's programs come from the musl targets alone. Those are static, and so run with any C library.
 * @type {(target: Target) => string[]}
 */
export function programsOf({ triple }) {
  return triple.includes('linux-gnu') ? [] : PROGRAMS;
}

/** @type {(program: string, target: Target) => string} */
export function fileNameOf(program, { system }) {
  return system === 'win' ? `${program}.exe` : program;
}

/** Beside each addon: a hash of what it was made from. Dates would not survive a download. */
const HASH_FILE = 'sources.sha256';

/** @type {() => string} */
export function hostTarget() {
  const report = /** @type {{ header: { glibcVersionRuntime?: string } }} */ (
    process.report.getReport()
  );
  const isMusl = process.platform === 'linux' && !report.header.glibcVersionRuntime;
  return `${process.platform}-${process.arch}${isMusl ? '-musl' : ''}`;
}

/** @type {(name: string) => string} */
function folderOf(name) {
  return join(ROOT, 'native/prebuilds', name);
}

/** @type {(name: string) => string} */
export function hashOfSources(name) {
  const { system } = TARGETS[name];
  const settings = ['dirscope', ...programsOf(TARGETS[name])].map((part) =>
    addonSettings(system, part),
  );
  const headers = fs
    .readdirSync(join(ROOT, 'native/src'), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.h'))
    .map((file) => file.replaceAll('\\', '/'));
  const files = [
    ...settings.flatMap(({ sources }) => sources).map((file) => `native/${file}`),
    ...headers.sort().map((file) => `native/src/${file}`),
    ...(system === 'win' ? ['native/src/windows/windows_load_hook.cc'] : []),
    'scripts/cross-compile.mjs',
  ];

  const manifest = JSON.parse(fs.readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const hash = createHash('sha256');
  const libraries = [manifest.dependencies['node-addon-api'], manifest.optionalDependencies];
  hash.update(JSON.stringify([TARGETS[name], settings, libraries]));
  for (const file of files) {
    hash.update(fs.readFileSync(join(ROOT, file), 'utf8').replaceAll('\r\n', '\n'));
  }
  return hash.digest('hex');
}

/** @type {(name: string) => boolean} */
export function isUpToDate(name) {
  if (!(name in TARGETS)) return false;

  const [addon, hash] = ['dirscope.node', HASH_FILE].map((file) => join(folderOf(name), file));
  if (!fs.existsSync(addon) || !fs.existsSync(hash)) return false;
  return fs.readFileSync(hash, 'utf8') === hashOfSources(name);
}

/**
 * Makes what has been built in a folder the prebuilt files of a target. `hash` is of the sources as they were compiled.
 * @type {(name: string, built: string, hash: string) => void}
 */
export function store(name, built, hash) {
  const folder = folderOf(name);
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
  const programs = programsOf(TARGETS[name]).map((program) => fileNameOf(program, TARGETS[name]));
  for (const file of ['dirscope.node', ...programs])
    fs.copyFileSync(join(built, file), join(folder, file));
  fs.writeFileSync(join(folder, HASH_FILE), hash);
}

/**
 * An addon from older sources may not fit the JavaScript, so it must be neither loaded nor shipped.
 * @type {() => void}
 */
export function removeOutdated() {
  for (const name of Object.keys(TARGETS)) {
    if (!isUpToDate(name)) fs.rmSync(folderOf(name), { recursive: true, force: true });
  }
}

/**
 * A file that has been an artifact of a workflow, or in a zip archive, has lost its mode.
 * @type {() => void}
 */
export function makeProgramsExecutable() {
  for (const [name, target] of Object.entries(TARGETS)) {
    const paths = programsOf(target).map((program) =>
      join(folderOf(name), fileNameOf(program, target)),
    );
    for (const path of paths.filter(fs.existsSync)) fs.chmodSync(path, 0o755);
  }
}
