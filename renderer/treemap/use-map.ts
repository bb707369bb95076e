import { useCallback } from 'react';
import { MAX_TREEMAP_AREA, type Tile } from '../../shared/query-results';
import type { Size } from '../parts/use-size';
import { service } from '../remote/connection';
import { useQuery } from '../remote/use-query';
import { isScanFinished, useIsMeasuring } from '../state/scan-phase';
import { useSearch } from '../state/search';
import { useSettings } from '../state/settings';
import { currentView, useScope, useSource } from '../state/source';

/** The requested area is rounded up to this, so dragging a splitter sends few requests. */
const AREA_STEP = 50_000;

/** Beside the tree and during a scan, tiles beyond this area would take time from what matters more. */
const MODEST_AREA = 500_000;

/**
 * During a scan, the treemap keeps step with the tree for as long as that is cheap. With few
 * cores, painting it takes one from the scan.
 */
const QUERY_OPTIONS = {
  scanPace: { share: 0.05, minWaitMs: navigator.hardwareConcurrency > 2 ? 500 : 1000 },
};

export interface TileMap {
  sourceId?: string;
  root: string;
  top: Tile;
  /** It is of a finished scan. */
  isFinal: boolean;
}

/** The area that decides how small the tiles get. */
export function useArea({ width, height }: Size, isFull: boolean): number {
  const isMeasuring = useIsMeasuring();
  const area = Math.ceil((width * height + 1) / AREA_STEP) * AREA_STEP;
  return Math.min(area, isFull && !isMeasuring ? MAX_TREEMAP_AREA : MODEST_AREA);
}

/** The tiles of the shown folder, kept up to date. */
export function useMap(area: number): TileMap | undefined {
  const scope = useScope();

  // A search is run for one view, so any change of the view cancels the request for it.
  const search = useSearch((state) => state.query);
  const viewKey = useSettings(
    ({ sort, showHidden }) => search && JSON.stringify([search, sort, showHidden]),
  );

  const query = useCallback(async () => {
    const view = viewKey ? currentView() : undefined;
    const [sourceId, isFinal] = [useSource.getState().source?.id, isScanFinished()];
    const top = await service.treemap({ scope, area, view });
    return { sourceId, root: scope.root, top, isFinal };
  }, [scope, area, viewKey]);
  return useQuery(query, QUERY_OPTIONS);
}
