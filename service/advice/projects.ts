/** Knows a project by its build files, and a folder of source code, with or without a repository. */
import { nameAt, Type } from '../../shared/batch';
import type { FolderId } from '../index/tree/ids';
import type { Tree } from '../index/tree/tree';
import { NameSet } from '../query/name-set';

const BUILD_FILES = new NameSet([
  ...['package.json', 'deno.json', 'tsconfig.json', 'composer.json', 'Gemfile', 'Rakefile'],
  ...['pyproject.toml', 'setup.py', 'setup.cfg', 'Pipfile', 'manage.py', 'Project.toml'],
  ...['Cargo.toml', 'go.mod', 'build.zig', 'Package.swift', 'pubspec.yaml', 'dune-project'],
  ...['pom.xml', 'build.xml', 'build.gradle', 'build.gradle.kts', 'build.sbt', 'deps.edn'],
  ...['settings.gradle', 'settings.gradle.kts', 'project.clj', 'mix.exs', 'rebar.config'],
  ...['Makefile', 'makefile', 'GNUmakefile', 'CMakeLists.txt', 'meson.build', 'configure.ac'],
  ...['SConstruct', 'MODULE.bazel', 'stack.yaml', 'cabal.project', 'elm.json', 'gleam.toml'],
  ...['project.godot', 'platformio.ini', 'foundry.toml', 'Makefile.PL', 'shard.yml'],
  'index.html',
]);

/** Build files that are named after their project, and documents that refer to the files around them. */
const BUILD_FILE_ENDINGS = [
  ...['.sln', '.csproj', '.fsproj', '.vbproj', '.vcxproj', '.xcodeproj', '.uproject', '.Rproj'],
  ...['.cabal', '.gemspec', '.nimble', '.rockspec'],
  ...['.tex', '.typ', '.indd', '.sla', '.qgs', '.qgz', '.blend'],
  ...['.als', '.rpp', '.RPP', '.cpr', '.flp', '.ptx', '.song', '.ardour', '.aup', '.bwproject'],
  ...['.kdenlive', '.mlt', '.osp', '.prproj', '.aep', '.veg'],
].map((ending) => Buffer.from(ending));

export const SOURCE_FOLDERS = new NameSet(['src', 'Src', 'source', 'Source', 'sources', 'Sources']);

const CODE =
  /\.(?:[ch](?:c|h|pp|xx)?|mm?|cs|fs|go|rs|zig|swift|java|kt|scala|clj|[cm]?[jt]sx?|vue|svelte|py|rb|php|pl|lua|dart|exs?|erl|hs|ml|jl|r|f90|nim|sol|sh|tex)$/i;

/** How many entries below a `src` are looked at for code. */
const MAX_SEARCHED_FOR_CODE = 500;

/** It runs for every entry of a search, so it compares bytes and decodes no name. */
function hasEnding(names: Uint8Array, nameEnd: number, ending: Uint8Array): boolean {
  for (let back = 1; back <= ending.length; back++)
    if (names[nameEnd - back] !== ending[ending.length - back]) return false;
  return true;
}

export function hasBuildFile(tree: Tree, folder: FolderId): boolean {
  const { batch, start, end } = tree.listingOf(folder);
  const { names, nameEnds } = batch;

  for (let at = start; at < end; at++) {
    if (BUILD_FILES.at(batch, at)) return true;
    for (const ending of BUILD_FILE_ENDINGS)
      if (hasEnding(names, nameEnds[at], ending)) return true;
  }
  return false;
}

/**
 * Whether there is code near the folder's top. Code within `isProject` folders does not count, since
 * the folder is then only where someone keeps their projects.
 */
export function holdsCode(
  tree: Tree,
  folder: FolderId,
  isProject: (folder: FolderId) => boolean,
): boolean {
  const folders = [folder];
  let entriesLeft = MAX_SEARCHED_FOR_CODE;
  for (const next of folders) {
    if (next !== folder && isProject(next)) continue;

    const { batch, start, end } = tree.listingOf(next);
    for (let at = start; at < end; at++) {
      if (entriesLeft-- === 0) return false;
      if (batch.types[at] === Type.Directory) folders.push(tree.subfolderAt(next, at - start));
      else if (CODE.test(nameAt(batch, at))) return true;
    }
  }
  return false;
}
