import { printable } from '../../shared/names';
import { Swatch } from '../parts/kinds';
import { Name, PathEnd } from '../parts/name';
import { parentLabelOf, pathLabelOf } from '../parts/parent-label';
import { useFormats } from '../state/settings';
import type { Scheme } from './colorings';
import type { TileRect } from './layout';
import { sizeOfTile } from './paint';

const WIDTH = 360;
const HEIGHT = 66;
const GAP = 14;

interface TooltipProps {
  rect: TileRect;
  scheme: Scheme;
  pointer: { x: number; y: number };
  field: { width: number; height: number };
}

/** It lies beside the pointer, on the side that has room. */
export function Tooltip({ rect, scheme, pointer: { x, y }, field }: TooltipProps) {
  const { tile, path, outerPath } = rect;
  const formats = useFormats();
  const [before, after] = [x - GAP, field.width - x - GAP];
  const across =
    after >= Math.min(WIDTH, before)
      ? { left: x + GAP, maxWidth: Math.min(WIDTH, after) }
      : { right: field.width - before, maxWidth: Math.min(WIDTH, before) };
  const top = Math.max(Math.min(y + GAP, field.height - HEIGHT), 0);

  return (
    <div className="treemap-tooltip" role="tooltip" style={{ ...across, top }}>
      <Name
        className="tooltip-name"
        text={tile.name ? printable(tile.name) : formats.counted(tile.count ?? 0, 'small item')}
      />
      <PathEnd className="hint" text={tile.name ? parentLabelOf(outerPath) : pathLabelOf(path)} />
      <span className="status-part">
        <Swatch color={scheme.fillOf(rect)} />
        <span>
          {sizeOfTile(tile, formats)} · <bdi>{scheme.describe(rect)}</bdi>
        </span>
      </span>
    </div>
  );
}
