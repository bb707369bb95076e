/**
 * Keeps react-arborist's open state and the service's expanded paths equal. A toggle goes from
 * react-arborist to the service, and each window of rows brings the service's state back.
 */
import type { TreeApi } from 'react-arborist';
import { settledWithin } from '../settled-within';
import { setExpanded } from '../state/expansion';
import { useRows } from '../state/rows';
import { nodeIdOf, pathOfNode, type RowNode } from './nodes';

/** How long the next key waits for a folder to be read. A slower folder keeps its spinner. */
const TIMEOUT_MS = 300;

let tree: TreeApi<RowNode> | undefined;
let isSyncing = false;
let latestToggle: Promise<void> = Promise.resolve();

function syncFromService(): void {
  const { ancestors, rows } = useRows.getState();

  isSyncing = true;
  for (const { path, isExpanded } of [...ancestors, ...rows]) {
    if (isExpanded === true) tree?.open(nodeIdOf(path));
    if (isExpanded === false) tree?.close(nodeIdOf(path));
  }
  isSyncing = false;
}

/** Keeps this tree in step with the service, until the returned function is called. */
export function connectTree(api: TreeApi<RowNode>): () => void {
  tree = api;
  syncFromService();

  // The store calls this before React renders, so new rows and their open state are drawn together.
  const unsubscribe = useRows.subscribe(syncFromService);
  return () => {
    unsubscribe();
    tree = undefined;
  };
}

/** The `onToggle` of react-arborist's `Tree`. */
export function sendToggle(id: string): void {
  if (tree && !isSyncing) latestToggle = setExpanded([pathOfNode(id)], tree.isOpen(id));
}

/** Toggles a loaded folder, and resolves when its rows have arrived or are slow to. */
export async function toggleNode(path: string): Promise<void> {
  tree?.toggle(nodeIdOf(path));
  await settledWithin(latestToggle, TIMEOUT_MS);
}
