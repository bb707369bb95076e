/** What each subject of an export consists of, and what its file is called. */

import type { Entry } from '../../shared/entry';
import { DirscopeError } from '../../shared/errors';
import { rootName } from '../../shared/paths';
import type { ExportSubject, Request, Scope } from '../../shared/requests';
import { csvChunks, type Table } from '../formats/csv/csv';
import { folderCsv } from '../formats/csv/folder-csv';
import { duplicatesTable, rebuildableTable, trashTable } from '../advice/tables';
import {
  isReport,
  isWanted,
  type ReportOptions,
  reportEntries,
  reportTable,
} from '../formats/csv/report';
import { breakdownTable, changeTable, entryTable } from '../formats/csv/tables';
import type { Chunks } from '../formats/output/write-file';
import { findOldFiles } from '../advice/old-files';
import { breakDown } from '../query/breakdown';
import { toEntry } from '../index/tree/entries';
import { largest } from '../query/largest';
import { pathsIn, treemapOf } from '../query/treemap';
import { findRebuildable } from '../advice/rebuildable/find';
import { takenAtOf } from '../formats/open-source';
import { ncduChunks } from '../formats/ncdu/writer';
import { snapshotChunks } from '../formats/snapshot/writer';
import { itemsIn } from '../index/tree/totals';
import { rowsOf } from '../query/rows/row-list';
import type { DuplicatesJob } from '../advice/duplicates/job';
import type { History } from '../history/history';
import type { RowProvider } from '../query/rows/row-provider';
import type { SpaceQueries } from '../actions/survey/space-queries';
import type { Workspace } from './workspace';

export interface Views {
  workspace: Workspace;
  rowProvider: RowProvider;
  history: History;
  /** A stored scan has none. */
  onDisk?: { duplicatesJob: DuplicatesJob; spaceQueries: SpaceQueries };
}

type TableSubject = Exclude<ExportSubject, { kind: 'snapshot' | 'ncdu' }>;

const PREVIEW_ROWS = 5;

function* wantedRows(rows: Iterable<Entry>, options: ReportOptions): Generator<Entry> {
  for (const row of rows) if (isWanted(row.type === 'directory', options)) yield row;
}

async function freeUpTable(
  { workspace, onDisk }: Views,
  kind: 'duplicates' | 'rebuildable' | 'oldFiles' | 'trash',
  { root, measure }: Scope,
): Promise<Table> {
  if (!onDisk) throw new DirscopeError('EROFS', 'A stored scan has nothing to free.');

  const { tree, signal } = workspace;
  const search = [tree, workspace.folderFor(root), { measure, signal }] as const;
  switch (kind) {
    case 'duplicates':
      return duplicatesTable(tree.rootPath, await onDisk.duplicatesJob.allGroups());
    case 'rebuildable':
      return rebuildableTable(tree.rootPath, await findRebuildable(...search));
    case 'oldFiles':
      return entryTable(tree.rootPath, await findOldFiles(...search));
    case 'trash':
      return trashTable((await onDisk.spaceQueries.surveyTrash(signal)).items);
  }
}

async function tableFor(
  views: Views,
  subject: TableSubject,
  { view, separator }: Request<'export'>,
): Promise<Table> {
  const { workspace, rowProvider, history } = views;
  const { tree, signal } = workspace;
  const { rootPath } = tree;
  const root = workspace.folderFor(view.root);
  const { measure } = view;

  switch (subject.kind) {
    case 'folder': {
      const [top, options] = [
        workspace.folderFor(subject.path),
        { ...subject, measure, separator },
      ];
      return reportTable(tree, top, reportEntries(workspace, top, options), options);
    }
    case 'shown': {
      const options = { ...subject, measure, separator };
      const rows = rowsOf(await rowProvider.freshListFor(view));
      return reportTable(tree, root, wantedRows(rows, options), options);
    }
    case 'largest':
      return entryTable(rootPath, await largest(tree, root, { ...subject, measure, signal }));
    case 'breakdown':
      return breakdownTable(await breakDown(tree, root, { by: subject.by, measure, signal }));
    case 'changes':
      return changeTable(rootPath, (await history.changes(view)).changes);
    case 'treemap': {
      const paths = [...pathsIn(treemapOf(tree, root, { ...subject, measure }), view.root)];
      return entryTable(
        rootPath,
        paths.map((path) => toEntry(tree, workspace.entry(path), path)),
      );
    }
    default:
      return freeUpTable(views, subject.kind, view);
  }
}

export async function chunksFor(
  views: Views,
  request: Request<'export'>,
  onRows: (rows: number) => void,
): Promise<Chunks> {
  const { subject, view, separator } = request;
  const { tree, source } = views.workspace;
  if (subject.kind === 'folder' && !isReport(subject)) {
    return folderCsv(tree, views.workspace.folderFor(subject.path), {
      ...subject,
      separator,
      onRows,
    });
  }
  if (subject.kind !== 'snapshot' && subject.kind !== 'ncdu') {
    return csvChunks(await tableFor(views, subject, request), { separator, onRows });
  }

  const root = views.workspace.folderFor(view.root);
  onRows(itemsIn(tree, root) + 1);
  return (subject.kind === 'snapshot' ? snapshotChunks : ncduChunks)(tree, root, takenAtOf(source));
}

/** The header and the first few rows of a CSV, as text. */
export async function previewOf(views: Views, request: Request<'export'>): Promise<string[][]> {
  const { subject } = request;
  if (subject.kind === 'snapshot' || subject.kind === 'ncdu') return [];

  const { header, rows } = await tableFor(views, subject, request);
  const lines = [header.split(',')];
  for (const cells of rows) {
    if (lines.push(cells.map((cell) => String(cell ?? ''))) > PREVIEW_ROWS) break;
  }
  return lines;
}

function endingFor(subject: ExportSubject): string {
  switch (subject.kind) {
    case 'snapshot':
      return ` ${new Date().toLocaleDateString('sv')}.dirscope`;
    case 'ncdu':
      return '.json';
    case 'shown':
    case 'folder':
      return '.csv';
    case 'breakdown':
      return ` by ${subject.by}.csv`;
    case 'oldFiles':
      return ' old files.csv';
    default:
      return ` ${subject.kind}.csv`;
  }
}

export function suggestedName(rootPath: string, { subject, view }: Request<'export'>): string {
  const name = rootName((subject.kind === 'folder' ? subject.path : view.root) || rootPath);
  const safeName = name.replace(/[^\p{L}\p{N}_ ]+/gu, '-').replace(/^[- ]+|[- ]+$/g, '');
  return `${[...safeName].slice(0, 60).join('') || 'root'}${endingFor(subject)}`;
}
