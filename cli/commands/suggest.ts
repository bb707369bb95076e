import { findSuggestions } from '../../service/advice/suggestions/find';
import { suggestionsTable } from '../../service/advice/tables';
import { csvChunks } from '../../service/formats/csv/csv';
import { toEntry } from '../../service/index/tree/entries';
import { ROOT } from '../../service/index/tree/ids';
import { escapeBadBytes } from '../../shared/names';
import type { Suggestion, ToolSpace } from '../../shared/suggestions';
import { measureOf, type ScanFlags } from '../flags';
import { entryJson, jsonChunks } from '../json';
import { loadFolder } from '../load';
import { escapeForOutput, print, reportProblems } from '../output';
import { suggestionLines } from '../suggestion-table';

interface SuggestFlags extends ScanFlags {
  csv?: boolean;
}

function suggestionJson(rootPath: string, entry: Suggestion): object {
  const { group, rule, label, why, caution, rebuild, running } = entry;
  return { ...entryJson(rootPath, entry), group, rule, label, why, caution, rebuild, running };
}

function toolJson({ path, bytes, isLowerBound, ...words }: ToolSpace): object {
  return { path: escapeBadBytes(path), ...words, ...bytes, incomplete: isLowerBound };
}

export async function suggest(location: string, flags: SuggestFlags): Promise<void> {
  const { tree, problems } = await loadFolder(location, flags, 'entries');
  const { rootPath } = tree;
  const measure = measureOf(flags);
  const suggestions = await findSuggestions(tree, ROOT, { measure });
  const { entries, totals, tools } = suggestions;

  if (flags.json) {
    const root = entryJson(rootPath, toEntry(tree, tree.entryOf(ROOT)));
    const more = { totals, tools: tools.map(toolJson) };
    await print(
      jsonChunks(root, entries, (entry) => suggestionJson(rootPath, entry), problems, { more }),
    );
  } else if (flags.csv) {
    await print(csvChunks(suggestionsTable(rootPath, entries), { escape: escapeForOutput() }));
  } else {
    await print(suggestionLines(rootPath, suggestions, measure));
  }
  reportProblems(problems);
}
