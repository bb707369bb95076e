import type { Row } from '../../shared/entry';
import { canRun } from '../commands';
import { reveal } from '../state/expansion';
import { launch } from '../state/file-actions';
import { scrollIntoView } from './cursor';
import { toggleNode } from './open-state';

/** The root always stays open. */
export function canToggle(row: Row): boolean {
  return row.isExpanded !== undefined && row.level > 0;
}

/** Expands or collapses a folder, after scrolling to it if it is pinned or out of view. */
export async function toggle(row: Row | undefined): Promise<void> {
  if (!row || !canToggle(row)) return;

  await scrollIntoView(row);
  await toggleNode(row.path);
}

/** What Enter and a double click do. */
export async function activate(row: Row | undefined): Promise<void> {
  if (row?.isResult) await reveal(row.path);
  else if (row?.type === 'directory') await toggle(row);
  else if (row && row.type !== 'other' && canRun('open')) await launch('open', [row.path]);
}
