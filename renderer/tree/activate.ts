import type { Row } from '../../shared/entry';
import { canRun } from '../commands';
import { launch } from '../state/actions';
import { reveal, setExpanded } from '../state/expansion';
import { useSource } from '../state/source';

/** A folder that takes longer to read keeps its spinner, and the keyboard goes on without it. */
const TIMEOUT_MS = 300;

/** Expands or collapses a folder. The root stays open. */
export async function toggle(row: Row | undefined): Promise<void> {
  if (row?.isExpanded === undefined || row.path === useSource.getState().root) return;

  const tooSlow = new Promise((resolve) => setTimeout(resolve, TIMEOUT_MS));
  await Promise.race([setExpanded([row.path], !row.isExpanded), tooSlow]);
}

/** What Enter and a double click do. */
export async function activate(row: Row | undefined): Promise<void> {
  if (row?.isResult) await reveal(row.path);
  else if (row?.type === 'directory') await toggle(row);
  else if (row && row.type !== 'other' && canRun('open')) await launch('open', [row.path]);
}
