/**
 * The caches of browsers, apps and editors. To add one, add a row. Each row names the cache's own
 * folder, and never the one around it: that is often the profile, with passwords and offline data.
 */
import { CACHE_HOMES, inEach, PROGRAM_HOMES, SETTINGS_HOMES } from '../home-layout';
import { cacheRules } from './rule';

/** Browsers and the apps that are built on them are known by their shape, so any of them is found. */
const ANY_PROGRAM = inEach(PROGRAM_HOMES, '**');

/** The entries of Chromium's two cache formats, and the folder that newer versions put them in. */
const CHROMIUM_CACHE = ['Cache_Data/', 'index-dir/', 'data_0', 'data_1', 'f_00*', '*_0'];

const CHROMIUM_CACHE_NAMES =
  /^(?:Cache_Data|No_Vary_Search|index(?:-dir)?|data_\d+|f_[\da-f]+|[\da-f]+_[01s]|(?:old|todelete)_.+)$/;

/** Some apps keep their whole profile in a folder that they call Cache. */
const CHROMIUM_PROFILE = [
  ...['Cookies', 'Login Data', 'Preferences', 'Local State', 'Network/'],
  ...['Local Storage/', 'IndexedDB/', 'Service Worker/'],
];

const JETBRAINS = [
  ...inEach(CACHE_HOMES, 'JetBrains/*'),
  ...inEach(CACHE_HOMES, 'Google/AndroidStudio*'),
];

const WEB_WHY =
  'These are copies of what PROGRAM has loaded from the web. It fetches them again, and you stay signed in.';
const SPEED_WHY = 'PROGRAM keeps it only to be faster, and makes it again.';
const THUMBNAILS_WHY =
  'These are small previews, made again when you look at a folder. Your pictures stay.';

export const APP_CACHES = cacheRules([
  {
    id: 'chromium-cache',
    label: 'PROGRAM’s cache',
    names: ['Cache', 'Media Cache'],
    cacheIn: ANY_PROGRAM,
    inside: CHROMIUM_CACHE,
    only: CHROMIUM_CACHE_NAMES,
    unless: CHROMIUM_PROFILE,
    why: WEB_WHY,
  },
  {
    id: 'chromium-code-cache',
    label: 'PROGRAM’s script cache',
    names: ['Code Cache'],
    cacheIn: ANY_PROGRAM,
    inside: ['js/', 'wasm/'],
    only: /^(?:js|wasm|webui_js|pc|old_.+)$/,
    why: SPEED_WHY,
  },
  {
    id: 'chromium-gpu-cache',
    label: 'PROGRAM’s graphics cache',
    names: [
      ...['GPUCache', 'ShaderCache', 'GrShaderCache', 'GraphiteDawnCache'],
      ...['DawnCache', 'DawnGraphiteCache', 'DawnWebGPUCache'],
    ],
    cacheIn: ANY_PROGRAM,
    inside: CHROMIUM_CACHE,
    only: CHROMIUM_CACHE_NAMES,
    why: SPEED_WHY,
  },
  {
    id: 'firefox-cache',
    label: 'PROGRAM’s cache',
    names: ['cache2'],
    cacheIn: ANY_PROGRAM,
    inside: ['entries/'],
    why: WEB_WHY,
  },
  {
    id: 'firefox-startup-cache',
    label: 'PROGRAM’s startup cache',
    names: ['startupCache'],
    cacheIn: ANY_PROGRAM,
    inside: ['startupCache.*', 'scriptCache*'],
    why: SPEED_WHY,
  },
  {
    id: 'webkit-cache',
    label: 'PROGRAM’s cache',
    names: ['WebKitCache', 'NetworkCache'],
    cacheIn: inEach(['Library/Caches', '.cache'], '**'),
    inside: ['Version */'],
    why: WEB_WHY,
  },

  {
    id: 'thumbnails',
    label: 'Thumbnails',
    names: ['thumbnails'],
    cacheIn: ['.cache'],
    inside: ['normal/', 'large/', 'x-large/', 'xx-large/'],
    why: THUMBNAILS_WHY,
  },
  {
    id: 'thumbnails',
    label: 'PROGRAM’s thumbnails',
    names: ['Explorer'],
    cacheIn: ['AppData/Local/Microsoft/Windows'],
    inside: ['thumbcache_*.db'],
    toolsOwn: /^(?:thumb|icon)cache_/,
    why: THUMBNAILS_WHY,
  },
  {
    id: 'thumbnails',
    label: 'Thumbnails',
    names: ['com.apple.QuickLook.thumbnailcache'],
    cacheIn: ['var/folders/**'],
    inside: ['thumbnails.data'],
    toolsOwn: /\.(?:sqlite|db)$/,
    why: THUMBNAILS_WHY,
  },

  {
    id: 'vscode-startup-cache',
    label: 'PROGRAM’s startup cache',
    names: ['CachedData'],
    cacheIn: inEach(SETTINGS_HOMES, '*'),
    inside: ['*/chrome/', '*/*.code'],
    why: SPEED_WHY,
  },
  {
    id: 'vscode-extension-downloads',
    label: 'PROGRAM’s extension downloads',
    names: ['CachedExtensionVSIXs'],
    cacheIn: inEach(SETTINGS_HOMES, '*'),
    // Each package's name ends in its version, or in a processor such as x64.
    inside: ['*.vsix', '*.sigzip', ...Array.from('0123456789', (digit) => `*${digit}`)],
    why: 'These are the packages that extensions were installed from. The extensions stay.',
  },
  {
    id: 'vscode-cpp-cache',
    label: 'PROGRAM’s C++ cache',
    names: ['ipch'],
    cacheIn: [...inEach(CACHE_HOMES, 'vscode-cpptools'), 'AppData/Local/Microsoft/vscode-cpptools'],
    inside: ['*/*.ipch', '*/*/*.ipch'],
    why: SPEED_WHY,
  },
  {
    id: 'jetbrains-index',
    label: 'PROGRAM’s index',
    names: ['index'],
    cacheIn: JETBRAINS,
    inside: ['*/', '*.dat'],
    toolsOwn: /\.db$/,
    why: 'PROGRAM indexes each project again when you next open it.',
  },
  {
    id: 'jetbrains-cache',
    label: 'PROGRAM’s file cache',
    names: ['caches'],
    cacheIn: JETBRAINS,
    inside: ['*.dat'],
    toolsOwn: /\.db$/,
    cautions: {
      '../LocalHistory/': 'The editor starts its Local History afresh when this cache is gone.',
    },
    why: SPEED_WHY,
  },
]);
