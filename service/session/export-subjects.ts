/** Routes an export: which feature gives the rows for each subject, and what the file is called. */

import type { SourceInfo } from '../../shared/contract';
import type { Entry } from '../../shared/entry';
import { DirscopeError } from '../../shared/errors';
import { rootName } from '../../shared/paths';
import type { ExportSubject, Request, Scope } from '../../shared/requests';
import { hostOf } from '../../shared/servers';
import { nameOfSeveral } from '../../shared/several';
import { trashTable } from '../actions/trash/table';
import { findOldFiles } from '../advice/old-files';
import { findRebuildable } from '../advice/rebuildable/find';
import { matchRule } from '../advice/rebuildable/match';
import { duplicatesTable, rebuildableTable, suggestionsTable } from '../advice/tables';
import { csvChunks, type Table } from '../formats/csv/csv';
import { folderCsv } from '../formats/csv/folder-csv';
import {
  isReport,
  isWanted,
  type ReportOptions,
  reportEntries,
  reportTable,
} from '../formats/csv/report';
import { selectionEntries } from '../formats/csv/selection';
import { breakdownTable, changeTable, entryTable } from '../formats/csv/tables';
import { takenAtOf } from '../formats/open-source';
import type { ExportPlan } from '../formats/output/export-job';
import type { Chunks } from '../formats/output/write-file';
import { FORMATS } from '../formats/table';
import { toEntry } from '../index/tree/entries';
import { itemsIn } from '../index/tree/totals';
import { breakDown } from '../query/breakdown';
import { largest } from '../query/largest';
import { rowsOf } from '../query/rows/row-list';
import { pathsIn, treemapOf } from '../query/treemap';
import type { Workspace } from './workspace';

/** A whole scan, in the format that its kind names. Every other subject is a table, written as CSV. */
type ScanSubject = Extract<ExportSubject, { kind: keyof typeof FORMATS }>;
type TableSubject = Exclude<ExportSubject, ScanSubject>;

const PREVIEW_ROWS = 5;

function isScan(subject: ExportSubject): subject is ScanSubject {
  return subject.kind in FORMATS;
}

/** One selected folder with its contents is that folder's export, which is faster and is named after it. */
function simplified({ index }: Workspace, request: Request<'export'>): Request<'export'> {
  const { subject } = request;
  if (subject.kind !== 'selection' || !subject.withContents || subject.paths.length !== 1) {
    return request;
  }

  const [path] = subject.paths;
  const { type, leftOut } = toEntry(index.tree, index.entry(path), path);
  if (type !== 'directory' || leftOut) return request;
  return { ...request, subject: { ...subject, kind: 'folder', path } };
}

function* wantedRows(rows: Iterable<Entry>, options: ReportOptions): Generator<Entry> {
  for (const row of rows) if (isWanted(row.type === 'directory', options)) yield row;
}

async function freeUpTable(
  { index, onDisk }: Workspace,
  kind: 'duplicates' | 'rebuildable' | 'oldFiles' | 'suggestions' | 'trash',
  { root, measure }: Scope,
): Promise<Table> {
  const { tree, signal } = index;
  const search = [tree, index.folderFor(root), { measure, signal }] as const;
  switch (kind) {
    case 'duplicates':
      return duplicatesTable(tree.rootPath, await onDisk.duplicates.allGroups());
    case 'rebuildable':
      return rebuildableTable(tree.rootPath, await findRebuildable(...search));
    case 'oldFiles':
      return entryTable(tree.rootPath, await findOldFiles(...search));
    case 'suggestions':
      return suggestionsTable(
        tree.rootPath,
        (await onDisk.space.suggestions({ root, measure }, Infinity)).entries,
      );
    case 'trash':
      return trashTable((await onDisk.space.surveyTrash(signal)).items);
  }
}

async function tableFor(
  workspace: Workspace,
  subject: TableSubject,
  { view, separator }: Request<'export'>,
  signal: AbortSignal,
): Promise<Table> {
  const { index, history } = workspace;
  const { tree } = index;
  const { rootPath } = tree;
  const root = index.folderFor(view.root);
  const { measure } = view;

  switch (subject.kind) {
    case 'folder': {
      const [top, options] = [index.folderFor(subject.path), { ...subject, measure, separator }];
      return reportTable(
        tree,
        top,
        reportEntries(
          subject.sort?.column === 'change' ? await history.withFinalChanges(top, signal) : history,
          top,
          options,
        ),
        options,
      );
    }
    case 'selection': {
      const options = { ...subject, measure, separator };
      const compared =
        subject.sort?.column === 'change' ? await history.withFinalChanges(root, signal) : history;
      return reportTable(tree, root, selectionEntries(compared, options), options);
    }
    case 'shown': {
      const options = { ...subject, measure, separator };
      let list = await workspace.rows.freshListFor(view);
      while (view.sort.column === 'change' && (await history.baseline?.settle(signal)))
        list = await workspace.rows.freshListFor(view);
      const rows = rowsOf(list);
      return reportTable(tree, root, wantedRows(rows, options), options);
    }
    case 'largest':
      return entryTable(
        rootPath,
        await largest(tree, root, { ...subject, measure, signal, goesWhole: matchRule }),
      );
    case 'breakdown':
      return breakdownTable(await breakDown(tree, root, { by: subject.by, measure, signal }));
    case 'changes':
      return changeTable(rootPath, (await history.changes(view)).changes);
    case 'treemap': {
      const treemap = await treemapOf(tree, root, { ...subject, measure, signal });
      const paths = [...pathsIn(treemap, view.root)];
      return entryTable(
        rootPath,
        paths.map((path) => toEntry(tree, index.entry(path), path)),
      );
    }
    default:
      return freeUpTable(workspace, subject.kind, view);
  }
}

async function chunksFor(
  workspace: Workspace,
  request: Request<'export'>,
  onRows: (rows: number) => void,
  signal: AbortSignal,
): Promise<Chunks> {
  const { subject, view, separator } = request;
  const { tree, source } = workspace.index;
  if (subject.kind === 'folder' && !isReport(subject)) {
    return folderCsv(tree, workspace.index.folderFor(subject.path), {
      ...subject,
      separator,
      onRows,
    });
  }
  if (!isScan(subject)) {
    return csvChunks(await tableFor(workspace, subject, request, signal), { separator, onRows });
  }

  const root = workspace.index.folderFor(view.root);
  if (subject.kind === 'snapshot' && tree.isPartial(root))
    throw new DirscopeError(
      'EREFUSED',
      'A snapshot is of one whole folder. Show only one of these, or export them as CSV.',
    );

  onRows(itemsIn(tree, root) + 1);
  return FORMATS[subject.kind].write(tree, root, takenAtOf(source));
}

/** The header and the first few rows of a CSV, as text. */
export async function previewOf(
  workspace: Workspace,
  asked: Request<'export'>,
): Promise<string[][]> {
  const request = simplified(workspace, asked);
  const { subject } = request;
  if (isScan(subject)) return [];

  const { header, rows } = await tableFor(workspace, subject, request, workspace.index.signal);
  const lines = [header.split(',')];
  for (const cells of rows) {
    if (lines.push(cells.map((cell) => String(cell ?? ''))) > PREVIEW_ROWS) break;
  }
  return lines;
}

/** What follows the folder's name in the name of the file. */
function labelFor(subject: ExportSubject): string {
  switch (subject.kind) {
    case 'snapshot':
      return ` ${new Date().toLocaleDateString('sv')}`;
    case 'shown':
    case 'folder':
      return '';
    case 'breakdown':
      return ` by ${subject.by}`;
    case 'oldFiles':
      return ' old files';
    default:
      return isScan(subject) ? '' : ` ${subject.kind}`;
  }
}

function suggestedName(
  { rootPath, roots, server }: SourceInfo,
  { subject, view }: Request<'export'>,
): string {
  const path = subject.kind === 'folder' ? subject.path : view.root;
  const own = path ? rootName(path) : nameOfSeveral(roots ?? [rootPath]);
  const name = server && own !== rootPath ? `${hostOf(server)}-${own}` : own;
  const safeName = name.replace(/[^\p{L}\p{N}_ ]+/gu, '-').replace(/^[- ]+|[- ]+$/g, '');
  const { ending } = FORMATS[isScan(subject) ? subject.kind : 'csv'];
  return `${[...safeName].slice(0, 60).join('') || 'root'}${labelFor(subject)}${ending}`;
}

export function planFor(workspace: Workspace, asked: Request<'export'>): ExportPlan {
  const request = simplified(workspace, asked);
  const { info, history, session } = workspace;
  return {
    chooseDestination: () => session.host.chooseDestination(suggestedName(info, request)),
    inputs: [info.location, history.baseline?.info.location].flatMap((path) => path ?? []),
    chunks: (onRows, signal) => chunksFor(workspace, request, onRows, signal),
  };
}
