/** Whether a Node project is a member of the workspace in a folder above it. */
import { join } from 'node:path';
import type { LocalFiles } from './local-files';
import { fits } from './markers';

function patternsInPackageJson(text: string): string[] {
  try {
    const { workspaces } = JSON.parse(text);
    const patterns: unknown = workspaces?.packages ?? workspaces;
    return Array.isArray(patterns) ? patterns.filter((one) => typeof one === 'string') : [];
  } catch {
    return [];
  }
}

/** Reads the list under `packages:`, with an item to a line or in brackets. */
function patternsInPnpmYaml(text: string): string[] {
  const list = /^packages:(.*(?:\r?\n(?:[ \t#-].*)?)*)/m.exec(text)?.[1] ?? '';
  return list
    .replace(/#.*/g, '')
    .split(/[\s,[\]'"]+/)
    .filter((word) => word !== '' && word !== '-');
}

function matches(pattern: string, names: readonly string[]): boolean {
  // Each number is a count of names that the parts so far can have used up.
  let used = [0];
  for (const part of pattern.split('/').filter((one) => one !== '' && one !== '.')) {
    used =
      part === '**'
        ? [...names.keys(), names.length].filter((count) => count >= used[0])
        : used.filter((at) => at < names.length && fits(part, names[at])).map((at) => at + 1);
  }
  return used.includes(names.length);
}

/** `names` leads from `top`, an absolute path, down to the project. */
export async function isWorkspaceMember(
  files: LocalFiles,
  top: string,
  names: readonly string[],
): Promise<boolean> {
  const patterns = [
    ...patternsInPackageJson(await files.textOf(join(top, 'package.json'))),
    ...patternsInPnpmYaml(await files.textOf(join(top, 'pnpm-workspace.yaml'))),
  ];
  const isLeftOut = patterns.some((one) => one[0] === '!' && matches(one.slice(1), names));
  return !isLeftOut && patterns.some((one) => matches(one, names));
}
