/** What is open, and how its scan is doing. */
import { useMemo } from 'react';
import { create } from 'zustand';
import type { SourceInfo, Status } from '../../shared/contract';
import type { Scope, View } from '../../shared/requests';
import { currentQuery } from './search';
import { useSettings } from './settings';

interface SourceState {
  source?: SourceInfo;
  /** The folder of the source that the window shows. */
  root: string;
  status?: Status;
  /** The location that is being opened, until the service replies. */
  opening?: string;
}

export const useSource = create<SourceState>(() => ({ root: '' }));

/** Stores a status, unless it belongs to a source that is no longer open. */
export function acceptStatus(status: Status): void {
  if (status.sourceId === useSource.getState().source?.id) useSource.setState({ status });
}

export function currentView(): View {
  const { measure, sort, showHidden } = useSettings.getState();
  return { root: useSource.getState().root, measure, sort, showHidden, search: currentQuery() };
}

export function useScope(): Scope {
  const root = useSource((state) => state.root);
  const measure = useSettings((settings) => settings.measure);
  return useMemo(() => ({ root, measure }), [root, measure]);
}
