/** Builds the desktop app for this system into release/. With --dir, it makes no installer. */
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROGRAMS } from './addon-sources.mjs';
import { hostTarget, isUpToDate, makeProgramsExecutable, TARGETS } from './addon-targets.mjs';
import { ROOT } from './run.mjs';
import { setUp } from './setup.mjs';

const RELEASE = join(ROOT, 'release');

// A prebuilt addon is made to run on older systems too, which a local build may not.
const hasPrebuilt = isUpToDate(hostTarget());
const ADDON_FOLDER = hasPrebuilt ? `native/prebuilds/${hostTarget()}` : 'native/build/Release';
const hasPrebuiltPrograms = isUpToDate(
  process.platform === 'linux' ? `linux-${process.arch}-musl` : hostTarget(),
);

/**
 * The agents of all systems go along, since a server may have any. Those built here stand in for this system's.
 * @type {() => string[]}
 */
function findPrograms() {
  const folders = Object.keys(TARGETS)
    .filter(isUpToDate)
    .map((name) => `native/prebuilds/${name}`);
  if (!hasPrebuiltPrograms) folders.push('native/build/Release');

  const names = PROGRAMS.flatMap((name) => [name, `${name}.exe`]);
  const paths = folders.flatMap((folder) => names.map((name) => `${folder}/${name}`));
  return paths.filter((path) => existsSync(join(ROOT, path)));
}

const SHIPPED = [
  'out/main',
  'out/preload',
  'out/renderer',
  `${ADDON_FOLDER}/dirscope.node`,
  'LICENSE',
];

/** Lets a folder be dropped on the Dock's icon, without taking folders over from Finder. */
const FOLDER_TYPE = {
  CFBundleTypeName: 'Folder',
  CFBundleTypeRole: 'Viewer',
  LSHandlerRank: 'None',
  LSItemContentTypes: ['public.folder'],
};

setUp({ needsAddon: !hasPrebuilt || !hasPrebuiltPrograms });
makeProgramsExecutable();
const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/**
 * All code is bundled, so the app gets a folder and a manifest of its own, without dependencies.
 * @type {() => string}
 */
function stageApp() {
  const folder = join(RELEASE, 'app');
  rmSync(folder, { recursive: true, force: true });
  for (const path of [...SHIPPED, ...findPrograms()])
    cpSync(join(ROOT, path), join(folder, path), { recursive: true });

  const { name, productName, version, description, license, main } = manifest;
  const own = { name, productName, version, description, license, main, author: productName };
  writeFileSync(join(folder, 'package.json'), JSON.stringify(own, null, 2));
  return folder;
}

/**
 * ELECTRON_OVERRIDE_DIST_PATH names an Electron to use instead of a download. It is copied
 * without any app of its own, which would otherwise end up beside ours.
 * @type {() => { electronVersion: string, electronDist?: string }}
 */
function chooseElectron() {
  const given = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  if (!given) return { electronVersion: manifest.dependencies.electron };

  const electronDist = join(RELEASE, 'electron');
  rmSync(electronDist, { recursive: true, force: true });
  cpSync(given, electronDist, {
    recursive: true,
    verbatimSymlinks: true,
    filter: (path) => !/[/\\]resources[/\\](?:default_)?app(?:\.asar)?$/i.test(path),
  });
  return { electronDist, electronVersion: readFileSync(join(given, 'version'), 'utf8').trim() };
}

mkdirSync(RELEASE, { recursive: true });
const electron = chooseElectron();
const hasFileProtocolFuse = Number.parseInt(electron.electronVersion, 10) >= 29;
const { build } = await import('electron-builder');

await build({
  projectDir: stageApp(),
  dir: process.argv.includes('--dir'),
  publish: 'never',
  config: {
    ...electron,
    appId: 'app.dirscope.desktop',
    icon: join(ROOT, 'electron/icon.png'),
    directories: { output: RELEASE },
    // Node-API makes one addon good for Node and for every Electron.
    npmRebuild: false,
    asarUnpack: ['native/**'],
    electronFuses: {
      runAsNode: false,
      enableNodeOptionsEnvironmentVariable: false,
      enableNodeCliInspectArguments: false,
      enableEmbeddedAsarIntegrityValidation: true,
      onlyLoadAppFromAsar: true,
      resetAdHocDarwinSignature: true,
      ...(hasFileProtocolFuse && { grantFileProtocolExtraPrivileges: false }),
    },
    fileAssociations: [{ ext: 'dirscope', name: 'Dirscope snapshot', role: 'Viewer' }],
    linux: { target: ['AppImage', 'tar.gz'], category: 'System;Filesystem' },
    mac: {
      target: 'dmg',
      category: 'public.app-category.utilities',
      extendInfo: { CFBundleDocumentTypes: [FOLDER_TYPE] },
    },
    win: { target: 'nsis' },
  },
});
