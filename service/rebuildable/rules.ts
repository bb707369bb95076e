/** The folders that a tool can make again. To add one, add a row. */
import { ON_NEXT_USE } from '../../shared/rebuildable';

/** A regular file's name, `*.ending`, or a folder's name with a slash after it. */
export type Marker = string;

interface Common {
  id: string;
  label: string;
  /** The folder has one of these names. */
  names: string[];
  /** The command that brings it back, run in the folder above. NAME stands for the folder's name. */
  rebuild: string;
  /** Better commands, each for when its marker lies beside the folder. The first that fits wins. */
  rebuildWith?: Record<Marker, string>;
  /** Those markers may also lie further up, at the top of a workspace. */
  hasWorkspaces?: boolean;
  /** Any of these inside it shows that it holds sources too. */
  unless?: Marker[];
  /** For a user's cache: the path of the folder above ends in one of these. */
  cacheIn?: string[];
}

/** A name is never enough. Each list that is given must have one of its markers found. */
type Markers = { beside: Marker[]; inside?: Marker[] } | { beside?: Marker[]; inside: Marker[] };

export type Rule = Common & Markers;

const GRADLE = ['build.gradle', 'build.gradle.kts', 'settings.gradle', 'settings.gradle.kts'];
const DOTNET = ['*.csproj', '*.fsproj', '*.vbproj'];
const CACHES = ['.cache', 'Library/Caches', 'AppData/Local'];

export const RULES: readonly Rule[] = [
  {
    id: 'node_modules',
    label: 'Node packages',
    names: ['node_modules'],
    beside: ['package.json'],
    rebuild: 'npm install',
    hasWorkspaces: true,
    rebuildWith: {
      'pnpm-lock.yaml': 'pnpm install',
      'yarn.lock': 'yarn install',
      'bun.lock': 'bun install',
      'bun.lockb': 'bun install',
      'package-lock.json': 'npm ci',
    },
  },
  {
    id: 'web-build',
    label: 'Web build cache',
    names: ['.next', '.nuxt', '.svelte-kit', '.angular', '.turbo', '.parcel-cache', '.docusaurus'],
    beside: ['package.json'],
    rebuild: 'npm run build',
  },

  {
    id: 'python-venv',
    label: 'Python environment',
    names: ['.venv', 'venv', '.env', 'env', 'virtualenv'],
    inside: ['pyvenv.cfg'],
    unless: ['*.py', '*.ipynb', '*.md', 'pyproject.toml', 'src/', 'data/', 'tests/'],
    rebuild: 'python -m venv NAME # empty: no file lists its packages',
    rebuildWith: {
      'uv.lock': 'uv sync',
      'poetry.lock': 'poetry install',
      Pipfile: 'pipenv install',
      'requirements.txt': 'python -m venv NAME && pip --python NAME install -r requirements.txt',
      'pyproject.toml': 'python -m venv NAME && pip --python NAME install -e .',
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
    rebuild: ON_NEXT_USE,
  },
  {
    id: 'tox',
    label: 'tox environments',
    names: ['.tox'],
    beside: ['tox.ini', 'tox.toml', 'pyproject.toml', 'setup.cfg'],
    rebuild: 'tox',
  },
  { id: 'nox', label: 'nox environments', names: ['.nox'], beside: ['noxfile.py'], rebuild: 'nox' },

  {
    id: 'cargo',
    label: 'Rust build',
    names: ['target'],
    beside: ['Cargo.toml'],
    rebuild: 'cargo build',
  },
  {
    id: 'cmake',
    label: 'CMake build',
    names: ['build', '_build', 'out', 'cmake-build-debug', 'cmake-build-release'],
    beside: ['CMakeLists.txt'],
    inside: ['CMakeCache.txt'],
    unless: ['CMakeLists.txt'],
    rebuild: 'cmake -B NAME && cmake --build NAME',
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
    rebuild: 'zig build',
  },

  {
    id: 'maven',
    label: 'Maven build',
    names: ['target'],
    beside: ['pom.xml'],
    rebuild: 'mvn package',
  },
  {
    id: 'sbt',
    label: 'sbt build',
    names: ['target'],
    beside: ['build.sbt'],
    rebuild: 'sbt compile',
  },
  {
    id: 'gradle',
    label: 'Gradle build',
    names: ['build'],
    beside: GRADLE,
    inside: ['classes/', 'intermediates/', 'generated/', 'kotlin/', 'libs/', 'tmp/'],
    unless: ['*.sh', '*.bat', '*.ps1', '*.py', '*.gradle', '*.md'],
    rebuild: 'gradle build',
  },
  {
    id: 'gradle-state',
    label: 'Gradle state',
    names: ['.gradle'],
    beside: GRADLE,
    unless: ['gradle.properties'],
    rebuild: 'gradle build',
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
    rebuild: 'swift build',
  },
  {
    id: 'cocoapods',
    label: 'CocoaPods',
    names: ['Pods'],
    beside: ['Podfile'],
    inside: ['Manifest.lock'],
    rebuild: 'pod install',
  },
  {
    id: 'dart',
    label: 'Dart tools',
    names: ['.dart_tool'],
    beside: ['pubspec.yaml'],
    rebuild: 'dart pub get',
  },
  {
    id: 'flutter',
    label: 'Flutter build',
    names: ['build'],
    beside: ['pubspec.yaml'],
    inside: ['.last_build_id', 'flutter_assets/', 'native_assets/'],
    rebuild: 'flutter run',
  },
  {
    id: 'mix',
    label: 'Elixir build',
    names: ['_build'],
    beside: ['mix.exs'],
    rebuild: 'mix compile',
  },
  {
    id: 'dune',
    label: 'OCaml build',
    names: ['_build'],
    beside: ['dune-project'],
    rebuild: 'dune build',
  },
  {
    id: 'stack',
    label: 'Haskell build',
    names: ['.stack-work'],
    beside: ['stack.yaml'],
    rebuild: 'stack build',
  },
  {
    id: 'cabal',
    label: 'Haskell build',
    names: ['dist-newstyle'],
    beside: ['cabal.project', '*.cabal'],
    rebuild: 'cabal build',
  },
  {
    id: 'godot',
    label: 'Godot imports',
    names: ['.godot'],
    beside: ['project.godot'],
    unless: ['export_credentials.cfg'],
    rebuild: 'godot --import',
  },
  {
    id: 'unity',
    label: 'Unity imports',
    names: ['Library'],
    beside: ['ProjectSettings/'],
    inside: ['ArtifactDB', 'ScriptAssemblies/'],
    rebuild: ON_NEXT_USE,
  },
  {
    id: 'unreal',
    label: 'Unreal intermediates',
    names: ['Intermediate', 'DerivedDataCache'],
    beside: ['*.uproject'],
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
    rebuild: ON_NEXT_USE,
  },
  {
    id: 'go-cache',
    label: 'Go build cache',
    names: ['go-build'],
    cacheIn: CACHES,
    inside: ['trim.txt'],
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
