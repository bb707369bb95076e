/** The folders that a tool can make again. To add one, add a row. */
import { ON_NEXT_USE } from '../../../shared/rebuildable';
import type { Marker } from './markers';

interface Common {
  id: string;
  label: string;
  /** The folder has one of these names. */
  names: string[];
  /**
   * The command that brings it back, run in the folder above. command.ts fills in NAME (the
   * folder's), ACTIVATE (a Python environment), GRADLE (or its wrapper) and CMake's OPTIONS.
   */
  rebuild: string;
  /** Better commands, each for when its marker lies beside the folder. The first that fits wins. */
  rebuildWith?: Record<Marker, string>;
  /** Replaces some of those for a folder named `.venv`, which Python's tools use unasked. */
  rebuildDotVenvWith?: Record<Marker, string>;
  /** Without one of those markers, nothing records what was installed in it. */
  needsManifest?: boolean;
  /** Those markers may also lie further up, at the top of a Node workspace. */
  hasWorkspaces?: boolean;
  /** Any of these inside it shows that it holds sources too. */
  unless?: Marker[];
  /** Paths within it that look like keys, databases or archives, but that the tool has put there. */
  toolsOwn?: RegExp;
  /** What to tell the user when a marker lies inside it. */
  cautions?: Record<Marker, string>;
  /** For a user's cache: the path of the folder above ends in one of these. */
  cacheIn?: string[];
}

/**
 * A name is never enough. Each list that is given must have one of its markers found, and every
 * rule has evidence from within the folder. `beside` and `inside` make a folder a match, which keeps
 * other suggestions out of it. `output` is what its tool leaves in it, and is needed only to offer it.
 */
type Markers =
  | { beside: Marker[]; inside?: undefined; output: Marker[] }
  | { beside?: Marker[]; inside: Marker[]; output?: undefined };

export type Rule = Common & Markers;

const GRADLE = ['build.gradle', 'build.gradle.kts', 'settings.gradle', 'settings.gradle.kts'];
const DOTNET = ['*.csproj', '*.fsproj', '*.vbproj'];
const PIP_INSTALL = 'python -m venv NAME && pip --python NAME install';
const CACHES = ['.cache', 'Library/Caches', 'AppData/Local'];

export const RULES: readonly Rule[] = [
  {
    id: 'node_modules',
    label: 'Node packages',
    names: ['node_modules'],
    beside: ['package.json'],
    output: [
      '.package-lock.json',
      '.modules.yaml',
      '.yarn-integrity',
      '.yarn-state.yml',
      '.pnpm/',
      '.bin/',
      '*/package.json',
      '@*/*/package.json',
      '*/*.js',
    ],
    toolsOwn: /^\.(?:cache|vite)\//,
    rebuild: 'npm install',
    hasWorkspaces: true,
    rebuildWith: {
      'pnpm-lock.yaml': 'pnpm install',
      'yarn.lock': 'yarn install',
      'bun.lock': 'bun install',
      'bun.lockb': 'bun install',
      'package-lock.json': 'npm ci',
      'npm-shrinkwrap.json': 'npm ci',
    },
  },
  {
    id: 'web-build',
    label: 'Web build cache',
    names: ['.next', '.nuxt', '.svelte-kit', '.angular', '.turbo', '.parcel-cache', '.docusaurus'],
    beside: ['package.json'],
    output: [
      'BUILD_ID',
      'build-manifest.json',
      'trace',
      'cache/',
      'server/',
      'static/',
      'dev/',
      'types/',
      'generated/',
      'output/',
      'dist/',
      'tsconfig.json',
      'nuxt.d.ts',
      'registry.js',
      'routes.js',
      'turbo-*.log',
      'daemon/',
      'cookies/',
      'data.mdb',
    ],
    toolsOwn: /^(?:dev\/)?cache\/|^data\.mdb$|^standalone\/node_modules\//,
    rebuild: 'npm run build',
  },

  {
    id: 'python-venv',
    label: 'Python environment',
    names: ['.venv', 'venv', '.env', 'env', 'virtualenv'],
    inside: ['pyvenv.cfg'],
    unless: ['*.py', '*.ipynb', '*.md', 'pyproject.toml', 'src/', 'data/', 'tests/'],
    rebuild: 'python -m venv NAME',
    needsManifest: true,
    rebuildWith: {
      'uv.lock': 'uv venv NAME && ACTIVATE && uv sync --active',
      'poetry.lock': 'python -m venv NAME && ACTIVATE && poetry install',
      'pdm.lock': 'python -m venv NAME && ACTIVATE && pdm install',
      Pipfile: 'python -m venv NAME && ACTIVATE && pipenv install',
      'requirements.txt': `${PIP_INSTALL} -r requirements.txt`,
      'requirements-dev.txt': `${PIP_INSTALL} -r requirements-dev.txt`,
      'requirements.in': `${PIP_INSTALL} -r requirements.in`,
      'pyproject.toml': `${PIP_INSTALL} -e .`,
      'setup.py': `${PIP_INSTALL} -e .`,
    },
    // Poetry and Pipenv build outside the project, unless a `.venv` is already there.
    rebuildDotVenvWith: {
      'uv.lock': 'uv sync',
      'poetry.lock': 'python -m venv NAME && poetry install',
      Pipfile: 'python -m venv NAME && pipenv install',
    },
  },
  {
    id: 'python-bytecode',
    label: 'Python bytecode',
    names: ['__pycache__'],
    beside: ['*.py'],
    inside: ['*.pyc'],
    rebuild: 'python -m compileall .',
  },
  {
    id: 'python-tool-cache',
    label: 'Python tool cache',
    names: ['.mypy_cache', '.pytest_cache', '.ruff_cache'],
    inside: ['CACHEDIR.TAG'],
    toolsOwn: /(?:^|\/)cache[.\d]*\.db$/,
    rebuild: ON_NEXT_USE,
  },
  {
    id: 'tox',
    label: 'tox environments',
    names: ['.tox'],
    beside: ['tox.ini', 'tox.toml', 'pyproject.toml', 'setup.cfg'],
    output: ['*/pyvenv.cfg'],
    toolsOwn: /^(?:\.pkg|\.tmp|dist)\/|^[^/]+\/tmp\//,
    rebuild: 'tox',
  },
  {
    id: 'nox',
    label: 'nox environments',
    names: ['.nox'],
    beside: ['noxfile.py'],
    output: ['*/pyvenv.cfg', '*/conda-meta/'],
    toolsOwn: /^[^/]+\/tmp\//,
    rebuild: 'nox',
  },

  {
    id: 'cargo',
    label: 'Rust build',
    names: ['target'],
    beside: ['Cargo.toml'],
    output: [
      '.rustc_info.json',
      'CACHEDIR.TAG',
      'debug/',
      'release/',
      '*/.fingerprint/',
      '*/*/.fingerprint/',
    ],
    toolsOwn: /(?:^|\/)(?:debug|release)\/(?:build|deps|incremental)\/|^(?:tmp|package|doc)\//,
    rebuild: 'cargo build',
  },
  {
    id: 'cmake',
    label: 'CMake build',
    names: ['build', '_build', 'out', 'cmake-build-debug', 'cmake-build-release'],
    beside: ['CMakeLists.txt'],
    inside: ['CMakeCache.txt'],
    unless: ['CMakeLists.txt'],
    toolsOwn: /^(?:_deps|vcpkg_installed|_CPack_Packages|\.vs)\/|CMakeFiles\//,
    rebuild: 'cmake -B NAME OPTIONS && cmake --build NAME',
  },
  {
    id: 'meson',
    label: 'Meson build',
    names: ['build', '_build', 'builddir'],
    beside: ['meson.build'],
    inside: ['meson-private/'],
    rebuild: 'meson setup NAME && meson compile -C NAME',
  },
  {
    id: 'zig',
    label: 'Zig build',
    names: ['.zig-cache', 'zig-cache', 'zig-out'],
    beside: ['build.zig'],
    output: ['h/', 'o/', 'z/', 'bin/', 'lib/'],
    rebuild: 'zig build',
  },

  {
    id: 'maven',
    label: 'Maven build',
    names: ['target'],
    beside: ['pom.xml'],
    output: [
      'classes/',
      'test-classes/',
      'maven-status/',
      'maven-archiver/',
      'generated-sources/',
      '*.jar',
      '*.war',
    ],
    toolsOwn: /^test-classes\//,
    rebuild: 'mvn package',
  },
  {
    id: 'sbt',
    label: 'sbt build',
    names: ['target'],
    beside: ['build.sbt'],
    output: ['streams/', 'scala-*/', 'global-logging/', 'task-temp-directory/', 'out/'],
    toolsOwn: /(?:^|\/)(?:test-classes|streams|zinc)\//,
    rebuild: 'sbt compile',
  },
  {
    id: 'gradle',
    label: 'Gradle build',
    names: ['build'],
    beside: GRADLE,
    inside: ['classes/', 'intermediates/', 'generated/', 'kotlin/', 'libs/', 'tmp/'],
    unless: ['*.sh', '*.bat', '*.ps1', '*.py', '*.gradle', '*.md'],
    toolsOwn: /^(?:intermediates|tmp|generated|kotlin|resources\/test)\//,
    rebuild: 'GRADLE build',
  },
  {
    id: 'gradle-state',
    label: 'Gradle state',
    names: ['.gradle'],
    beside: GRADLE,
    unless: ['gradle.properties'],
    output: ['buildOutputCleanup/', 'vcs-1/', '*/fileHashes/', '*/checksums/', '*/gc.properties'],
    toolsOwn: /\//,
    rebuild: 'GRADLE build',
  },
  {
    id: 'dotnet-obj',
    label: '.NET intermediates',
    names: ['obj'],
    beside: DOTNET,
    inside: ['project.assets.json', 'Debug/', 'Release/'],
    rebuild: 'dotnet build',
  },
  {
    id: 'dotnet-bin',
    label: '.NET build',
    names: ['bin'],
    beside: DOTNET,
    inside: ['Debug/', 'Release/'],
    rebuild: 'dotnet build',
  },

  {
    id: 'swift',
    label: 'Swift build',
    names: ['.build'],
    beside: ['Package.swift'],
    output: [
      'workspace-state.json',
      'build.db',
      'debug.yaml',
      'release.yaml',
      'checkouts/',
      '*/debug/',
      '*/release/',
    ],
    toolsOwn: /(?:^|\/)(?:build|manifest)\.db$|^(?:checkouts|artifacts|index-build)\/|\/index\//,
    rebuild: 'swift build',
  },
  {
    id: 'cocoapods',
    label: 'CocoaPods',
    names: ['Pods'],
    beside: ['Podfile'],
    inside: ['Manifest.lock'],
    toolsOwn: /\//,
    rebuild: 'pod install',
  },
  {
    id: 'dart',
    label: 'Dart tools',
    names: ['.dart_tool'],
    beside: ['pubspec.yaml'],
    output: ['package_config.json'],
    cautions: {
      'sqflite_common_ffi/databases/*':
        'It holds an app’s databases (sqflite_common_ffi/databases).',
    },
    rebuild: 'dart pub get',
  },
  {
    id: 'flutter',
    label: 'Flutter build',
    names: ['build'],
    beside: ['pubspec.yaml'],
    inside: ['.last_build_id', 'flutter_assets/', 'native_assets/'],
    toolsOwn: /^[^/]+\/(?:intermediates|tmp|generated)\/|flutter_assets\/|XCBuildData\//,
    rebuild: 'flutter run',
  },
  {
    id: 'mix',
    label: 'Elixir build',
    names: ['_build'],
    beside: ['mix.exs'],
    output: ['*/lib/'],
    rebuild: 'mix compile',
  },
  {
    id: 'dune',
    label: 'OCaml build',
    names: ['_build'],
    beside: ['dune-project'],
    output: ['log', '.db', 'default/'],
    toolsOwn: /^\.db$|^default\//,
    rebuild: 'dune build',
  },
  {
    id: 'stack',
    label: 'Haskell build',
    names: ['.stack-work'],
    beside: ['stack.yaml'],
    output: ['dist/', 'install/', 'stack.sqlite3'],
    toolsOwn: /^stack\.sqlite3$/,
    rebuild: 'stack build',
  },
  {
    id: 'cabal',
    label: 'Haskell build',
    names: ['dist-newstyle'],
    beside: ['cabal.project', '*.cabal'],
    output: ['cache/', 'build/', 'packagedb/'],
    rebuild: 'cabal build',
  },
  {
    id: 'godot',
    label: 'Godot imports',
    names: ['.godot'],
    beside: ['project.godot'],
    unless: ['export_credentials.cfg'],
    output: ['imported/', 'editor/', 'uid_cache.bin'],
    rebuild: 'godot --import',
  },
  {
    id: 'unity',
    label: 'Unity imports',
    names: ['Library'],
    beside: ['ProjectSettings/'],
    inside: ['ArtifactDB', 'ScriptAssemblies/'],
    toolsOwn: /^[^/]+\.db$|^(?:PackageCache|Bee|Search)\//,
    rebuild: ON_NEXT_USE,
  },
  {
    id: 'unreal',
    label: 'Unreal intermediates',
    names: ['Intermediate', 'DerivedDataCache'],
    beside: ['*.uproject'],
    output: [
      'Build/',
      'ProjectFiles/',
      'Config/',
      'ShaderAutogen/',
      'CachedAssetRegistry*.bin',
      'Buckets/',
      'Content/',
      '*.ddp',
      '0/',
    ],
    rebuild: ON_NEXT_USE,
  },

  {
    id: 'npm-cache',
    label: 'npm cache',
    names: ['_cacache'],
    cacheIn: ['.npm', 'AppData/Local/npm-cache'],
    inside: ['content-v2/'],
    rebuild: ON_NEXT_USE,
  },
  {
    id: 'yarn-cache',
    label: 'Yarn cache',
    names: ['yarn', 'Yarn'],
    cacheIn: ['.cache', 'Library/Caches'],
    inside: ['v6/'],
    rebuild: ON_NEXT_USE,
  },
  {
    id: 'pip-cache',
    label: 'pip cache',
    names: ['pip'],
    cacheIn: ['.cache', 'Library/Caches'],
    inside: ['http/', 'http-v2/', 'wheels/'],
    rebuild: ON_NEXT_USE,
  },
  {
    id: 'pip-cache',
    label: 'pip cache',
    names: ['cache', 'Cache'],
    cacheIn: ['AppData/Local/pip'],
    inside: ['http/', 'http-v2/', 'wheels/'],
    rebuild: ON_NEXT_USE,
  },
  {
    id: 'uv-cache',
    label: 'uv cache',
    names: ['uv'],
    cacheIn: ['.cache'],
    inside: ['CACHEDIR.TAG'],
    cautions: {
      'archive-v0/*/':
        'Any environment that uv made in symlink mode has its packages in here (archive-v0), and breaks without them.',
    },
    rebuild: ON_NEXT_USE,
  },
  {
    id: 'go-cache',
    label: 'Go build cache',
    names: ['go-build'],
    cacheIn: CACHES,
    inside: ['trim.txt'],
    cautions: { 'fuzz/*/': 'It holds the corpus that fuzzing has built up (fuzz).' },
    rebuild: ON_NEXT_USE,
  },
  {
    id: 'ccache',
    label: 'Compiler cache',
    names: ['ccache'],
    cacheIn: CACHES,
    inside: ['tmp/'],
    unless: ['ccache.conf'],
    rebuild: ON_NEXT_USE,
  },
  {
    id: 'cargo-cache',
    label: 'Cargo downloads',
    names: ['registry'],
    cacheIn: ['.cargo'],
    inside: ['CACHEDIR.TAG'],
    rebuild: ON_NEXT_USE,
  },
  {
    id: 'gradle-cache',
    label: 'Gradle cache',
    names: ['caches'],
    cacheIn: ['.gradle'],
    inside: ['modules-2/'],
    rebuild: ON_NEXT_USE,
  },
  {
    id: 'xcode',
    label: 'Xcode builds',
    names: ['DerivedData'],
    cacheIn: ['Library/Developer/Xcode'],
    inside: ['ModuleCache.noindex/'],
    rebuild: ON_NEXT_USE,
  },
];
