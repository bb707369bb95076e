import { type MouseEvent, useEffect, useMemo, useRef, useState } from 'react';
import { printable } from '../../shared/names';
import { isWithin } from '../../shared/paths';
import type { Unaccounted } from '../../shared/space';
import { actionsFor } from '../parts/unaccounted';
import { useFrozenOnHover } from '../parts/use-frozen-on-hover';
import { useSize } from '../parts/use-size';
import { reveal } from '../state/expansion';
import { useIsTreemapFull } from '../state/full-treemap';
import { report } from '../state/notices';
import { useIsMeasuring } from '../state/scan-phase';
import { selectInList, selectOnly, useSelection } from '../state/selection';
import { useSource } from '../state/source';
import { zoomTo } from '../state/zoom';
import { EntryMenu } from '../tree/entry-menu';
import { focusTree } from '../tree/focus';
import { ResultsBar } from '../tree/results-bar';
import { Footer } from './footer';
import { layOut, type TileRect, tileAt, tileFinder } from './layout';
import { Tooltip } from './tooltip';
import { useArea, useMap } from './use-map';
import { usePaintedCanvas } from './use-painted-canvas';
import { useScheme } from './use-scheme';

interface OutlineProps {
  rect: TileRect;
  className: string;
  /** The selected entry that it shows, so that commands act on that though the tree has no row for it. */
  entry?: string;
}

function Outline({ rect: { left, top, width, height, path }, className, entry }: OutlineProps) {
  return (
    <div
      className={className}
      data-path={printable(path)}
      data-entry={entry}
      style={{ left, top, width, height }}
    />
  );
}

function SelectedOutlines({ rects, leftOut }: { rects: readonly TileRect[]; leftOut?: string[] }) {
  const paths = useSelection((selection) => selection.paths);
  const isFull = useIsTreemapFull();
  const tilesFor = useMemo(() => tileFinder(rects, leftOut), [rects, leftOut]);

  const entryOf = ({ tile, path, outerPath }: TileRect): string | undefined =>
    isFull && tile.name ? [path, outerPath].find((one) => paths.has(one)) : undefined;

  return tilesFor(paths).map((rect) => (
    <Outline
      key={`${rect.path}/${rect.tile.name}`}
      rect={rect}
      className="tile-selected"
      entry={entryOf(rect)}
    />
  ));
}

export function Treemap() {
  const root = useSource((state) => state.root);
  const isMeasuring = useIsMeasuring();
  const isFull = useIsTreemapFull();
  const [measure, size] = useSize();
  const [pointer, setPointer] = useState<{ x: number; y: number }>();
  /** Set if the last click was on the tile that is no entry, which has a menu of its own. */
  const [clickedUnaccounted, setClickedUnaccounted] = useState<Unaccounted>();
  const revealing = useRef<Promise<void>>(Promise.resolve());

  const area = useArea(size, isFull);
  const latest = useMap(area);
  const [frozen, hoverHandlers] = useFrozenOnHover(latest, isMeasuring);
  const map = frozen?.root === root ? frozen : latest;
  const rects = useMemo(() => (map ? layOut(map.top, map.root, size) : []), [map, size]);
  const scheme = useScheme(rects, `${map?.sourceId}/${map?.root}`, map?.isFinal === true);
  const canvas = usePaintedCanvas(rects, scheme, size);

  // The focus comes here from the tree, and goes back to it.
  useEffect(() => {
    if (!isFull) return;
    focusTree();
    return focusTree;
  }, [isFull]);

  const hovered = pointer && tileAt(rects, pointer.x, pointer.y);
  const hit = ({ nativeEvent }: MouseEvent): TileRect | undefined =>
    tileAt(rects, nativeEvent.offsetX, nativeEvent.offsetY);

  /** A tree that is covered stays as it is, and so does its search. */
  function select(path: string | undefined, movesFocus = true): void {
    if (path !== undefined && isFull) selectInList([path], path);
    else selectOnly(path);

    if (path !== undefined && !isFull)
      revealing.current = reveal(path).then(movesFocus ? focusTree : undefined, report);
  }

  function selectTile(event: MouseEvent): void {
    const { path, tile } = hit(event) ?? {};
    if (event.detail > 1) return;

    // A tile of small items has its folder's path, but the menu must not act on that whole folder.
    const hasMenu = tile?.unaccounted ? actionsFor(tile.unaccounted).length > 0 : tile?.name;
    setClickedUnaccounted(tile?.unaccounted);
    if (event.type === 'contextmenu' && !hasMenu) event.preventDefault();
    else select(tile?.unaccounted ? undefined : path, event.type === 'click');
  }

  function zoom(event: MouseEvent): void {
    const { path = '' } = hit(event) ?? {};
    const outermost = rects.find((rect) => rect.tile.isFolder && isWithin(path, rect.path));

    // The first click is still selecting its entry. Wait, so that the zoom clears that selection.
    if (outermost) revealing.current.then(() => zoomTo(outermost.path)).catch(report);
  }

  return (
    <section className={isFull ? 'treemap full' : 'treemap'} aria-label="Treemap">
      {isFull && <ResultsBar />}
      <EntryMenu isInTree={!isFull} instead={clickedUnaccounted && actionsFor(clickedUnaccounted)}>
        <div
          ref={measure}
          className="treemap-field"
          tabIndex={isFull ? -1 : undefined}
          onKeyDownCapture={() => setClickedUnaccounted(undefined)}
          {...hoverHandlers}
        >
          <canvas
            ref={canvas}
            role="img"
            aria-label="Each entry as a rectangle of its size. The tree has the same entries."
            onClick={selectTile}
            onContextMenu={selectTile}
            onDoubleClick={zoom}
            onPointerMove={({ nativeEvent }) =>
              setPointer({ x: nativeEvent.offsetX, y: nativeEvent.offsetY })
            }
            onPointerLeave={() => setPointer(undefined)}
          />
          {hovered && <Outline rect={hovered} className="tile-hovered" />}
          <SelectedOutlines rects={rects} leftOut={map?.top.leftOut} />
          {hovered && <Tooltip rect={hovered} scheme={scheme} pointer={pointer} field={size} />}
          {map && rects.length === 0 && !isMeasuring && (
            <p className="panel-empty">Nothing here takes any space.</p>
          )}
        </div>
      </EntryMenu>
      <Footer legend={scheme.legend} area={area} onSelect={select} />
    </section>
  );
}
