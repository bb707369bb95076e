import { type MouseEvent, useCallback, useMemo, useRef, useState } from 'react';
import { KIND_LABELS, KINDS } from '../../shared/kinds';
import { printable } from '../../shared/names';
import { isWithin } from '../../shared/paths';
import { ExportButton } from '../parts/buttons';
import { Swatch } from '../parts/kinds';
import { useFrozenOnHover } from '../parts/use-frozen-on-hover';
import { useSize } from '../parts/use-size';
import { service } from '../remote/connection';
import { useQuery } from '../remote/use-query';
import { reveal } from '../state/expansion';
import { report } from '../state/notices';
import { useIsMeasuring } from '../state/scan-phase';
import { setSearch, useSearch } from '../state/search';
import { selectOnly, useSelection } from '../state/selection';
import { useSettings } from '../state/settings';
import { currentView, useScope } from '../state/source';
import { isZoomed, zoomTo } from '../state/zoom';
import { EntryMenu } from '../tree/entry-menu';
import { focusTree } from '../tree/focus';
import { layOut, type TileRect, tileAt, tileFinder } from './layout';
import { Tooltip } from './tooltip';
import { usePaintedCanvas } from './use-painted-canvas';

/** The requested area is rounded up to this, so dragging a splitter sends few requests. */
const AREA_STEP = 50_000;

/**
 * During a scan, the treemap keeps step with the tree for as long as that is cheap. With few
 * cores, painting it takes one from the scan.
 */
const QUERY_OPTIONS = {
  scanPace: { share: 0.05, minWaitMs: navigator.hardwareConcurrency > 2 ? 500 : 1000 },
};

function Outline({ rect, className }: { rect: TileRect | undefined; className: string }) {
  if (!rect) return null;
  const { left, top, width, height, path } = rect;
  return (
    <div className={className} data-path={printable(path)} style={{ left, top, width, height }} />
  );
}

function SelectedOutlines({ rects, leftOut }: { rects: readonly TileRect[]; leftOut?: string[] }) {
  const paths = useSelection((selection) => selection.paths);
  const tilesFor = useMemo(() => tileFinder(rects, leftOut), [rects, leftOut]);

  return tilesFor(paths).map((rect) => (
    <Outline key={`${rect.path}/${rect.tile.name}`} rect={rect} className="tile-selected" />
  ));
}

function Legend() {
  return (
    <ul className="legend" aria-label="Legend">
      {KINDS.map((kind) => (
        <li key={kind}>
          <button type="button" title="Find these files" onClick={() => setSearch(`kind:${kind}`)}>
            <Swatch kind={kind} /> {KIND_LABELS[kind]}
          </button>
        </li>
      ))}
    </ul>
  );
}

export function Treemap() {
  const scope = useScope();
  const isMeasuring = useIsMeasuring();
  const [measure, size] = useSize();
  const [pointer, setPointer] = useState<{ x: number; y: number }>();
  const revealing = useRef<Promise<void>>(Promise.resolve());

  const area = Math.ceil((size.width * size.height + 1) / AREA_STEP) * AREA_STEP;
  // A search is run for one view, so any change of the view cancels the request for it.
  const search = useSearch((state) => state.query);
  const viewKey = useSettings(
    ({ sort, showHidden }) => search && JSON.stringify([search, sort, showHidden]),
  );
  const query = useCallback(async () => {
    const view = viewKey ? currentView() : undefined;
    return { root: scope.root, top: await service.treemap({ scope, area, view }) };
  }, [scope, area, viewKey]);
  const latest = useQuery(query, QUERY_OPTIONS);
  const [frozen, hoverHandlers] = useFrozenOnHover(latest, isMeasuring);
  const map = frozen?.root === scope.root ? frozen : latest;
  const rects = useMemo(() => (map ? layOut(map.top, map.root, size) : []), [map, size]);

  const canvas = usePaintedCanvas(rects, size);

  const hovered = pointer && tileAt(rects, pointer.x, pointer.y);
  const hit = ({ nativeEvent }: MouseEvent): TileRect | undefined =>
    tileAt(rects, nativeEvent.offsetX, nativeEvent.offsetY);

  function select(event: MouseEvent): void {
    const { path, tile } = hit(event) ?? {};
    if (event.detail > 1) return;

    // A tile of small items has its folder's path, but the menu must not act on that whole folder.
    if (event.type === 'contextmenu' && !tile?.name) {
      event.preventDefault();
      return;
    }

    selectOnly(path);
    if (path !== undefined)
      revealing.current = reveal(path).then(event.type === 'click' ? focusTree : undefined, report);
  }

  function zoom(event: MouseEvent): void {
    const { path = '' } = hit(event) ?? {};
    const outermost = rects.find((rect) => rect.tile.isFolder && isWithin(path, rect.path));

    // The first click is still selecting its entry. Wait, so that the zoom clears that selection.
    if (outermost) revealing.current.then(() => zoomTo(outermost.path)).catch(report);
  }

  return (
    <section className="treemap" aria-label="Treemap">
      <EntryMenu isInTree>
        <div ref={measure} className="treemap-field" {...hoverHandlers}>
          <canvas
            ref={canvas}
            role="img"
            aria-label="Each entry as a rectangle of its size. The tree has the same entries."
            onClick={select}
            onContextMenu={select}
            onDoubleClick={zoom}
            onPointerMove={({ nativeEvent }) =>
              setPointer({ x: nativeEvent.offsetX, y: nativeEvent.offsetY })
            }
            onPointerLeave={() => setPointer(undefined)}
          />
          <Outline rect={hovered} className="tile-hovered" />
          <SelectedOutlines rects={rects} leftOut={map?.top.leftOut} />
          {hovered && <Tooltip rect={hovered} pointer={pointer} field={size} />}
          {map && rects.length === 0 && !isMeasuring && (
            <p className="panel-empty">Nothing here takes any space.</p>
          )}
        </div>
      </EntryMenu>
      <div className="treemap-footer">
        <Legend />
        {isZoomed() && <span className="hint">Esc zooms out</span>}
        <ExportButton subject={{ kind: 'treemap', area }} what="the treemap" />
      </div>
    </section>
  );
}
