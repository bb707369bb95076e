import type { KeyboardEvent } from 'react';
import { parentPath } from '../../shared/paths';
import { isMac } from '../desktop';
import { latinKeyOf } from '../latin-key';
import { service } from '../remote/connection';
import { stepBack } from '../state/escape';
import { report } from '../state/notices';
import { loadedRow, useRows } from '../state/rows';
import { currentView } from '../state/source';
import { rowsPerPage } from '../state/viewport';
import { activate, toggle } from './activate';
import { cursorIndex, cursorRow, indexOf, moveCursor, selectRange } from './cursor';

const TYPING_PAUSE_MS = 800;

/** For each movement key, the cursor's new index given its current one. */
const MOVES: Record<string, (index: number) => number> = {
  ArrowDown: (index) => index + 1,
  ArrowUp: (index) => index - 1,
  PageDown: (index) => index + rowsPerPage(loadedRow(index)?.level),
  PageUp: (index) => index - rowsPerPage(loadedRow(index)?.level),
  Home: () => 0,
  End: () => Number.POSITIVE_INFINITY,
};

export function isMovementKey(key: string): boolean {
  return key in MOVES;
}

async function stepIn(): Promise<void> {
  const row = await cursorRow();
  if (row?.isExpanded === false) await toggle(row);
  else if (!row || (row.isExpanded && !row.isEmpty)) await moveCursor((await cursorIndex()) + 1);
}

async function stepOut(): Promise<void> {
  const row = await cursorRow();
  if (!row || row.level === 0) return;

  if (row.isExpanded) await toggle(row);
  else await moveCursor(await indexOf(parentPath(row.path)));
}

const ACTIONS: Record<string, () => unknown> = {
  ArrowRight: stepIn,
  ArrowLeft: stepOut,
  Enter: async () => activate(await cursorRow()),
  ' ': async () => toggle(await cursorRow()),
  Escape: stepBack,
};

let typed = '';
let typedAt = Number.NEGATIVE_INFINITY;

async function typeAhead(text: string): Promise<void> {
  // One letter, also when it is repeated, goes on to the next match. More letters narrow it down.
  const isOneLetter = new Set(text).size === 1;
  const current = await cursorIndex();
  const find = (prefix: string, from: number): Promise<number> =>
    service.typeAhead({ view: currentView(), prefix, from });

  let index = await find(text, text.length === 1 ? current + 1 : Math.max(current, 0));
  if (index < 0 && isOneLetter) index = await find([...text][0], current + 1);
  if (index >= 0) await moveCursor(index);
}

function actionFor(event: KeyboardEvent): (() => unknown) | undefined {
  const { key, shiftKey, timeStamp } = event;
  const isAltGraph = event.getModifierState('AltGraph');

  if ((isMac ? event.metaKey : event.ctrlKey) && latinKeyOf(event) === 'a') {
    // Without the root's own row, which would stand for all the others.
    const { total, found } = useRows.getState();
    return () => selectRange(found || total === 1 ? 0 : 1, total - 1);
  }
  if (!isAltGraph && (event.ctrlKey || event.metaKey || event.altKey)) return undefined;
  if (key in MOVES)
    return async () => moveCursor(MOVES[key](await cursorIndex()), { extend: shiftKey });

  const isTyping = timeStamp - typedAt < TYPING_PAUSE_MS;
  if ([...key].length > 1 || (key === ' ' && !isTyping)) return ACTIONS[key];

  const text = isTyping ? typed + key : key;
  [typed, typedAt] = [text, timeStamp];
  return () => typeAhead(text);
}

/** Key actions run in sequence, since one may wait for rows and the next starts from its result. */
let lastAction: Promise<unknown> = Promise.resolve();

export function handleTreeKey(event: KeyboardEvent): void {
  if (event.key in MOVES || (event.key in ACTIONS && event.key !== ' '))
    typedAt = Number.NEGATIVE_INFINITY;

  const action = actionFor(event);
  if (!action) return;
  event.preventDefault();
  lastAction = lastAction.then(action).catch(report);
}
