import { type MouseEvent, useCallback, useMemo, useState } from 'react';
import { KIND_LABELS, KINDS } from '../../shared/kinds';
import { printable } from '../../shared/names';
import { parentPath, pathFrom } from '../../shared/paths';
import { useHeld } from '../panels/use-held';
import { ExportButton } from '../parts/buttons';
import { Swatch } from '../parts/kinds';
import { useSize } from '../parts/use-size';
import { service } from '../remote/connection';
import { useAnswer } from '../remote/use-answer';
import { reveal } from '../state/expansion';
import { openAsRoot } from '../state/navigation';
import { useIsMeasuring } from '../state/scan-phase';
import { setSearch } from '../state/search';
import { selectOnly, useSelection } from '../state/selection';
import { useFormats } from '../state/settings';
import { useScope } from '../state/source';
import { EntryMenu } from '../tree/entry-menu';
import { focusTree } from '../tree/focus';
import { layOut, type Placed, tileAt, tileFor } from './layout';
import { sizeOfTile } from './paint';
import { usePaintedCanvas } from './use-painted-canvas';

/** The area is asked for in steps, so that dragging a splitter does not ask at each pixel. */
const AREA_STEP = 50_000;

function Outline({ placed, className }: { placed: Placed | undefined; className: string }) {
  if (!placed) return null;
  const { left, top, width, height, path } = placed;
  return (
    <div className={className} data-path={printable(path)} style={{ left, top, width, height }} />
  );
}

function SelectedOutline({ placed }: { placed: readonly Placed[] }) {
  const cursor = useSelection((selection) => selection.cursor);
  return (
    <Outline placed={cursor ? tileFor(placed, cursor) : undefined} className="tile-selected" />
  );
}

function Caption({ placed, root }: { placed: Placed; root: string }) {
  const formats = useFormats();
  const { tile } = placed;
  const path = printable(pathFrom(root, placed.path));
  const name = tile.name
    ? path
    : `${formats.counted(tile.count ?? 0, 'small item')}${path && ` in ${path}`}`;

  return (
    <p className="treemap-caption">
      <Swatch kind={tile.kind} />
      <span className="path-end">
        <bdi>{name}</bdi>
      </span>
      <span className="hint">
        {sizeOfTile(tile, formats)} · {tile.isFolder ? 'Folder' : KIND_LABELS[tile.kind]}
      </span>
    </p>
  );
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

  const area = Math.ceil((size.width * size.height + 1) / AREA_STEP) * AREA_STEP;
  const ask = useCallback(
    async () => ({ root: scope.root, top: await service.treemap({ scope, area }) }),
    [scope, area],
  );
  const latest = useAnswer(ask);
  const [held, holding] = useHeld(latest, isMeasuring);
  const map = held?.root === scope.root ? held : latest;
  const placed = useMemo(() => (map ? layOut(map.top, map.root, size) : []), [map, size]);

  const canvas = usePaintedCanvas(placed, size);

  const hovered = pointer && tileAt(placed, pointer.x, pointer.y);
  const hit = ({ nativeEvent }: MouseEvent): Placed | undefined =>
    tileAt(placed, nativeEvent.offsetX, nativeEvent.offsetY);

  function select(event: MouseEvent): void {
    const path = hit(event)?.path;
    if (event.detail > 1) return;
    selectOnly(path);
    if (path !== undefined) void reveal(path).then(event.type === 'click' ? focusTree : undefined);
  }

  function zoom(event: MouseEvent): void {
    const { tile, path } = hit(event) ?? {};
    if (tile && path) void openAsRoot(tile.isFolder || !tile.name ? path : parentPath(path));
  }

  return (
    <section className="treemap" aria-label="Treemap">
      <EntryMenu isInTree>
        <div ref={measure} className="treemap-field" {...holding}>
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
          <Outline placed={hovered} className="tile-hovered" />
          <SelectedOutline placed={placed} />
          {map && placed.length === 0 && !isMeasuring && (
            <p className="panel-empty">Nothing here takes any space.</p>
          )}
        </div>
      </EntryMenu>
      <div className="treemap-footer">
        {hovered ? <Caption placed={hovered} root={scope.root} /> : <Legend />}
        <ExportButton subject={{ kind: 'treemap', area }} what="the treemap" />
      </div>
    </section>
  );
}
