/** The command that brings a rebuildable folder back. */
import { basename, dirname, join, sep } from 'node:path';
import { absolutePath } from '../../../shared/paths';
import type { FolderId } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import { cmakeOptionsIn } from './cmake-options';
import type { LocalFiles } from './local-files';
import { findMarker } from './markers';
import type { Rule } from './rule';
import { isWorkspaceMember } from './workspaces';

const IS_WINDOWS = process.platform === 'win32';
const ACTIVATE = IS_WINDOWS ? 'NAME\\Scripts\\activate' : '. NAME/bin/activate';
const GRADLE_WRAPPER = IS_WINDOWS ? 'gradlew.bat' : 'gradlew';

const NO_MANIFEST =
  'No file beside it, such as requirements.txt, lists its packages, so it would come back empty.';
const LOST_OPTIONS = 'Its CMakeCache.txt has options that the command does not bring back.';

export interface Rebuilding {
  rebuild: string;
  /** Says what the command will not bring back. */
  caution?: string;
}

/** It remembers the folders above projects, so make a new one for each search. */
export class RebuildCommands {
  private readonly listings = new Map<string, Promise<string[]>>();

  constructor(
    private readonly tree: Tree,
    private readonly files: LocalFiles,
  ) {}

  async of(folder: FolderId, rule: Rule): Promise<Rebuilding> {
    const { tree } = this;
    const absolute = absolutePath(tree.rootPath, tree.pathOf(folder));
    const [project, name] = [dirname(absolute), basename(absolute)];

    const commands = { ...rule.rebuildWith, ...(name === '.venv' && rule.rebuildDotVenvWith) };
    const marker =
      findMarker(tree, tree.table.parent[folder], Object.keys(commands)) ??
      (rule.hasWorkspaces ? await this.markerOfWorkspace(project, commands) : undefined);
    let rebuild = (marker ? commands[marker] : rule.rebuild)
      .replace('ACTIVATE', ACTIVATE)
      .replaceAll('NAME', name);
    let caution = rule.needsManifest && !marker ? NO_MANIFEST : undefined;

    if (rebuild.includes('GRADLE')) rebuild = rebuild.replace('GRADLE', await this.gradle(project));
    if (rebuild.includes(' OPTIONS')) {
      const cache = await this.files.textOf(join(absolute, 'CMakeCache.txt'));
      const { options, isComplete } = cmakeOptionsIn(cache);
      rebuild = rebuild.replace(' OPTIONS', ['', ...options].join(' '));
      if (!isComplete) caution = LOST_OPTIONS;
    }
    return { rebuild, caution };
  }

  /** A lock file further up counts only if that folder names the project as one of its own. */
  private async markerOfWorkspace(
    project: string,
    commands: Record<string, string>,
  ): Promise<string | undefined> {
    const way: string[] = [];
    for (let below = project; dirname(below) !== below; below = dirname(below)) {
      way.unshift(basename(below));
      const names = await this.namesIn(dirname(below));
      const marker = Object.keys(commands).find((one) => names.includes(one));
      if (marker && (await isWorkspaceMember(this.files, dirname(below), way))) return marker;
    }
    return undefined;
  }

  /** The wrapper has the version that the project needs. It lies beside the nearest settings file. */
  private async gradle(project: string): Promise<string> {
    let up = '';
    for (let folder = project; dirname(folder) !== folder; folder = dirname(folder)) {
      const names = await this.namesIn(folder);
      const isTop = names.some((name) => name.startsWith('settings.gradle'));
      if (names.includes(GRADLE_WRAPPER) && (isTop || up === ''))
        return `${up || `.${sep}`}gradlew`;
      if (isTop) break;
      up += `..${sep}`;
    }
    return 'gradle';
  }

  /** It asks the disk, since the top of a project may lie above the scan's root. */
  private namesIn(folder: string): Promise<string[]> {
    const names = this.listings.get(folder) ?? this.files.namesIn(folder).catch(() => []);
    this.listings.set(folder, names);
    return names;
  }
}
