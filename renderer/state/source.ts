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
  /** That opening leads to another source, and goes on if its tab is left. */
  opensAnother?: boolean;
  /** That opening waits for the system to grant an administrator's rights. */
  asksForRights?: boolean;
}

export const useSource = create<SourceState>(() => ({ root: '' }));

/** Stores a status, unless it belongs to a source that is no longer open. */
export function acceptStatus(status: Status): void {
  if (status.sourceId === useSource.getState().source?.id) useSource.setState({ status });
}

/** The root's path, for a source that is a folder on this machine. */
export function localRootPath(source: SourceInfo | undefined): string | undefined {
  return source && !source.stored && !source.server ? source.rootPath : undefined;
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
