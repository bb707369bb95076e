import { accountFor } from '../../service/advice/space/account';
import { escapeBadBytes } from '../../shared/names';
import type { SpaceAccount, SpacePart } from '../../shared/space';
import { deadlineOf, type ScanFlags } from '../flags';
import { jsonText, problemJson } from '../json';
import { loadFolder } from '../load';
import { print, reportProblems } from '../output';
import { spaceLines } from '../table';

function partJson({ details, ...part }: SpacePart): object {
  return {
    ...part,
    details: details?.map(({ path, program, ...detail }) => ({
      path: escapeBadBytes(path),
      program: program && escapeBadBytes(program),
      ...detail,
    })),
  };
}

function accountJson({ volume, parts, errors }: SpaceAccount): string {
  return jsonText({
    volume: { ...volume, path: escapeBadBytes(volume.path) },
    parts: parts.map(partJson),
    errors: errors.map(problemJson),
  });
}

export async function space(location: string, flags: ScanFlags): Promise<void> {
  const deadline = deadlineOf(flags);
  // Other mounts are no part of this volume, so there is no need to enter them.
  const { tree } = await loadFolder(location, { ...flags, crossMounts: false }, 'folders');

  const { exclude = [], threads } = flags;
  const account = await accountFor(tree, { exclude, threads, deadline });
  await print(flags.json ? [accountJson(account)] : spaceLines(account));
  reportProblems(account.errors);
}
