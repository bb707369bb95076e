/** The caches that package managers and compilers keep in a home. To add one, add a row. */
import { CACHE_HOMES, inEach } from '../home-layout';
import { cacheRules } from './rule';

const UV_CAUTIONS = {
  'archive-v0/*/':
    'Any environment that uv made in symlink mode has its packages in here (archive-v0), and breaks without them.',
};

export const PACKAGE_CACHES = cacheRules([
  {
    id: 'npm-cache',
    label: 'npm cache',
    names: ['_cacache'],
    cacheIn: ['.npm', 'AppData/Local/npm-cache'],
    inside: ['content-v2/'],
  },
  {
    id: 'npx-cache',
    label: 'npx cache',
    names: ['_npx'],
    cacheIn: ['.npm', 'AppData/Local/npm-cache'],
    inside: ['*/node_modules/'],
  },
  {
    id: 'yarn-cache',
    label: 'Yarn cache',
    names: ['yarn', 'Yarn'],
    cacheIn: ['.cache', 'Library/Caches'],
    inside: ['v6/'],
  },
  {
    id: 'yarn-cache',
    label: 'Yarn cache',
    names: ['Cache'],
    cacheIn: ['AppData/Local/Yarn'],
    inside: ['v6/'],
  },
  {
    id: 'yarn-cache',
    label: 'Yarn cache',
    names: ['cache'],
    cacheIn: ['.yarn/berry', '.local/share/yarn/berry', 'AppData/Local/Yarn/Berry'],
    inside: ['*.zip'],
    toolsOwn: /\.zip$/,
    why: 'These are downloaded packages. A project that runs from them gets them back with yarn install.',
  },
  {
    id: 'pnpm-store',
    label: 'pnpm store',
    names: ['store'],
    cacheIn: ['.local/share/pnpm', 'Library/pnpm', 'AppData/Local/pnpm'],
    inside: ['v*/files/'],
    cautions: {
      'v*/links/*/': 'Projects link into it (links), and need pnpm install again without it.',
    },
    why: 'These are downloaded packages. What a project has installed from it stays, and frees no space.',
  },
  {
    id: 'pnpm-cache',
    label: 'pnpm cache',
    names: ['pnpm', 'pnpm-cache'],
    cacheIn: CACHE_HOMES,
    inside: ['metadata*/', 'v*/metadata*/'],
    unless: ['store/', 'global/'],
  },
  {
    id: 'bun-cache',
    label: 'Bun cache',
    names: ['cache'],
    cacheIn: ['.bun/install'],
    inside: ['*.npm', '*@@@1/'],
    cautions: {
      'links/*/': 'Projects link into it (links), and need bun install again without it.',
    },
  },
  {
    id: 'deno-cache',
    label: 'Deno cache',
    // Beside these lies `location_data`, where scripts keep their own data.
    names: ['npm', 'remote', 'deps', 'gen'],
    cacheIn: inEach(CACHE_HOMES, 'deno'),
    inside: ['https/', 'file/', 'registry.npmjs.org/'],
  },
  {
    id: 'node-headers',
    label: 'Node headers',
    names: ['node-gyp'],
    cacheIn: ['.cache', 'Library/Caches'],
    inside: ['*/include/node/'],
  },
  {
    id: 'electron-downloads',
    label: 'Electron downloads',
    names: ['electron'],
    cacheIn: ['.cache', 'Library/Caches'],
    inside: ['*/electron-*.zip', 'electron-*.zip'],
    toolsOwn: /\.zip$/,
  },
  {
    id: 'playwright',
    label: 'Playwright’s browsers',
    names: ['ms-playwright'],
    cacheIn: CACHE_HOMES,
    inside: ['*/INSTALLATION_COMPLETE'],
    // These are browser profiles.
    unless: ['mcp-*/'],
    cautions: { '*/': 'Tests fail without them, until you run playwright install.' },
    why: 'They can be downloaded again.',
  },

  {
    id: 'pip-cache',
    label: 'pip cache',
    names: ['pip'],
    cacheIn: ['.cache', 'Library/Caches'],
    inside: ['http/', 'http-v2/', 'wheels/'],
  },
  {
    id: 'pip-cache',
    label: 'pip cache',
    names: ['cache', 'Cache'],
    cacheIn: ['AppData/Local/pip'],
    inside: ['http/', 'http-v2/', 'wheels/'],
  },
  {
    id: 'uv-cache',
    label: 'uv cache',
    names: ['uv'],
    cacheIn: ['.cache'],
    inside: ['CACHEDIR.TAG'],
    cautions: UV_CAUTIONS,
  },
  {
    id: 'uv-cache',
    label: 'uv cache',
    names: ['cache'],
    cacheIn: ['AppData/Local/uv'],
    inside: ['CACHEDIR.TAG'],
    cautions: UV_CAUTIONS,
  },
  {
    id: 'poetry-cache',
    label: 'Poetry cache',
    // Beside these lies `virtualenvs`, which projects are using.
    names: ['artifacts', 'cache'],
    cacheIn: ['.cache/pypoetry', 'Library/Caches/pypoetry', 'AppData/Local/pypoetry/Cache'],
    inside: ['repositories/', '*/*/*/'],
  },

  {
    id: 'go-cache',
    label: 'Go build cache',
    names: ['go-build'],
    cacheIn: CACHE_HOMES,
    inside: ['trim.txt'],
    cautions: { 'fuzz/*/': 'It holds the corpus that fuzzing has built up (fuzz).' },
  },
  {
    id: 'go-modules',
    label: 'Go modules',
    names: ['mod'],
    cacheIn: ['go/pkg'],
    inside: ['cache/download/'],
  },
  {
    id: 'ccache',
    label: 'Compiler cache',
    names: ['ccache'],
    cacheIn: CACHE_HOMES,
    inside: ['tmp/'],
    unless: ['ccache.conf'],
  },
  {
    id: 'cargo-cache',
    label: 'Cargo downloads',
    names: ['registry'],
    cacheIn: ['.cargo'],
    inside: ['CACHEDIR.TAG'],
  },
  {
    id: 'cargo-cache',
    label: 'Cargo downloads',
    names: ['git'],
    cacheIn: ['.cargo'],
    inside: ['db/'],
  },

  {
    id: 'gradle-versions',
    label: 'Gradle downloads',
    names: ['dists'],
    cacheIn: ['.gradle/wrapper'],
    inside: ['gradle-*/'],
  },
  {
    id: 'gradle-cache',
    label: 'Gradle cache',
    names: ['caches'],
    cacheIn: ['.gradle'],
    inside: ['modules-2/'],
  },
  {
    id: 'maven-repository',
    label: 'Maven downloads',
    names: ['repository'],
    cacheIn: ['.m2'],
    inside: ['org/', 'com/'],
    cautions: {
      '*/': 'What you have put there yourself, with mvn install, is not downloaded again.',
    },
  },
  {
    id: 'nuget-packages',
    label: 'NuGet packages',
    names: ['packages'],
    cacheIn: ['.nuget'],
    inside: ['*/*/.nupkg.metadata', '*/*/*.nupkg'],
  },
  {
    id: 'nuget-cache',
    label: 'NuGet cache',
    names: ['v3-cache', 'http-cache'],
    cacheIn: ['.local/share/NuGet', 'AppData/Local/NuGet'],
    inside: ['*/*.dat'],
  },
  {
    id: 'composer-cache',
    label: 'Composer cache',
    names: ['files', 'repo'],
    cacheIn: [
      '.cache/composer',
      'Library/Caches/composer',
      '.composer/cache',
      'AppData/Local/Composer',
    ],
    inside: ['*/*/*.zip', 'https*/'],
  },

  {
    id: 'homebrew-cache',
    label: 'Homebrew downloads',
    names: ['Homebrew'],
    cacheIn: ['Library/Caches', '.cache'],
    inside: ['downloads/'],
  },
  {
    id: 'cocoapods-cache',
    label: 'CocoaPods cache',
    names: ['CocoaPods'],
    cacheIn: ['Library/Caches'],
    inside: ['Pods/'],
  },
  {
    id: 'xcode-devices',
    label: 'Xcode’s device symbols',
    names: ['iOS DeviceSupport', 'watchOS DeviceSupport', 'tvOS DeviceSupport'],
    cacheIn: ['Library/Developer/Xcode'],
    inside: ['*/Symbols/', '*/*/Symbols/'],
    cautions: {
      '*/': 'Symbols of a version that none of your devices runs any more do not come back.',
    },
    why: 'Xcode copies them again from each device that you connect.',
  },
  {
    id: 'xcode',
    label: 'Xcode builds',
    names: ['DerivedData'],
    cacheIn: ['Library/Developer/Xcode'],
    inside: ['ModuleCache.noindex/'],
  },
]);
