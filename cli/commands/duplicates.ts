import { setFlagsFromString } from 'node:v8';
import { DuplicateSearch } from '../../service/advice/duplicates/search';
import { duplicatesTable } from '../../service/advice/tables';
import { csvChunks } from '../../service/formats/csv/csv';
import { ROOT } from '../../service/index/tree/ids';
import type { DuplicateGroup } from '../../shared/duplicates';
import type { Problem } from '../../shared/errors';
import { joinLocations } from '../../shared/several';
import { deadlineOf, type ScanFlags } from '../flags';
import { duplicateLines } from '../free-up-table';
import { entryJson, jsonChunks } from '../json';
import { loadFolder } from '../load';
import { escapeForOutput, formats, print, reportProblems, showProgress, warn } from '../output';
import { rootedJson, rootsOf, sumOfParts } from '../roots';

interface DuplicatesFlags extends ScanFlags {
  minSize?: number;
  files?: boolean;
  all?: boolean;
  count?: number;
  csv?: boolean;
}

function groupJson(rootPath: string, { size, frees, entries }: DuplicateGroup): object {
  return {
    size,
    reclaimable: frees.atMost,
    reclaimableAtLeast: frees.atLeast,
    entries: entries.map((entry) => entryJson(rootPath, entry)),
  };
}

export async function duplicates(folders: string[], flags: DuplicatesFlags): Promise<void> {
  const deadline = deadlineOf(flags);
  const loaded = await loadFolder(joinLocations(folders), flags, 'targets');
  const { tree, problems: scanProblems } = loaded;
  const { rootPath } = tree;

  // Unlike a scan's, these objects live for a while. In a small young generation they would all be kept.
  setFlagsFromString('--semi-space-growth-factor=2');

  let fraction = 0;
  const search = await DuplicateSearch.prepare(tree, ROOT, {
    minSize: flags.minSize ?? 1,
    foldsFolders: !flags.files,
    looksInsideProtected: flags.all ?? false,
    threads: flags.threads,
    signal: deadline,
    onProgress: (done) => {
      fraction = done;
    },
  });

  const timeouts: Problem[] = [];
  const hideProgress = showProgress(() => `Comparing: ${formats.percent(fraction)}`);
  await search
    .run()
    .catch((error: unknown) => {
      if (!deadline?.aborted) throw error;
      timeouts.push({
        path: rootPath,
        code: 'ETIMEDOUT',
        message: 'not all compared before the timeout',
      });
    })
    .finally(hideProgress);

  const problems = [...scanProblems, ...search.problems, ...timeouts];
  const groups = search.groups.list(flags.count);
  if (flags.json) {
    const root = rootedJson(sumOfParts([loaded]));
    await print(
      jsonChunks(root, groups, (group) => groupJson(rootPath, group), problems, {
        listName: 'groups',
        more: { roots: rootsOf([loaded])?.map(rootedJson) },
      }),
    );
  } else if (flags.csv) {
    await print(csvChunks(duplicatesTable(rootPath, groups), { escape: escapeForOutput() }));
  } else {
    await print(duplicateLines(rootPath, groups, search.groups, loaded.roots !== undefined));
    if (search.protectedCount > 0) {
      warn(
        'Bundles, documents, projects, programs and rebuildable folders were not looked into. Add --all for that.',
      );
    }
  }
  reportProblems(problems);
}
