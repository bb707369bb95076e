import { basename, dirname, resolve } from 'node:path';
import { forFs, fs } from '../../native/engine/fs';
import { freesOf } from '../../service/actions/survey/frees';
import { surveyAbsolute } from '../../service/actions/survey/survey';
import { candidatePaths } from '../../service/formats/typed-path';
import { exclusionsBelow } from '../../service/index/scan/exclusions';
import { codeOf, DirscopeError } from '../../shared/errors';
import { describeFrees } from '../../shared/freeing';
import { decodeName, printable } from '../../shared/names';
import { absolutePath, segmentsOf } from '../../shared/paths';
import { deadlineOf, type ScanFlags } from '../flags';
import { jsonText, problemJson } from '../json';
import { formats, print, reportProblems } from '../output';
import { recordExclusions } from '../unused-exclusions';

/** Resolves the links on the way to an entry, but not the entry itself: `rm` would delete the link. */
async function locate(typed: string): Promise<string> {
  if (typed === '') throw new DirscopeError('EINVAL', 'The path is empty.');

  for (const path of candidatePaths(typed)) {
    try {
      await fs.promises.lstat(forFs(path));
      const folder = await fs.promises.realpath(forFs(dirname(path)), 'buffer');
      return absolutePath(decodeName(folder), basename(path));
    } catch (error) {
      if (codeOf(error) === 'ENOENT') continue;
      // The survey reports it among the errors.
      return path;
    }
  }
  return resolve(typed);
}

/** Leaves out each path that lies inside another of them. */
function withoutNested(paths: readonly string[]): string[] {
  const all = new Set(paths);
  const isNested = (path: string): boolean =>
    segmentsOf(path).some((step) => step.path !== path && all.has(step.path));
  return [...all].filter((path) => !isNested(path));
}

export async function frees(typed: string[], flags: ScanFlags): Promise<void> {
  const limits = { deadline: deadlineOf(flags), threads: flags.threads };
  const paths = withoutNested(await Promise.all(typed.map(locate)));
  const { matches: exclude, all } = exclusionsBelow(flags.exclude ?? [], paths);
  all.forEach(recordExclusions);

  const items = await surveyAbsolute(paths, { ...limits, exclude, crossMounts: flags.crossMounts });
  const problems = items.flatMap((item) => item.problems);
  if (items.every((item) => !item.self)) {
    const [{ code, path, message }] = problems;
    throw new DirscopeError(code, `Cannot read ${printable(path)}: ${message}.`, path);
  }

  const result = await freesOf(items, limits);
  const qualifier = problems.length > 0 ? ' that could be read' : '';
  await print([
    flags.json
      ? jsonText({ ...result, errors: problems.map(problemJson) })
      : `Frees ${describeFrees(result, formats)} of ${formats.bytes(result.allocated)} on disk${qualifier}.\n`,
  ]);
  reportProblems(problems);
}
