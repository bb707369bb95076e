import { printable } from '../../shared/names';
import { Swatch } from '../parts/kinds';
import { Name, PathEnd } from '../parts/name';
import { parentLabelOf, pathLabelOf } from '../parts/parent-label';
import { useFormats } from '../state/settings';
import type { Scheme } from './colorings';
import type { TileRect } from './layout';
import { sizeOfTile } from './paint';

const WIDTH = 320;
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
  const across =
    x + GAP + WIDTH <= field.width || x < field.width / 2
      ? { left: x + GAP }
      : { right: field.width - x + GAP };
  const top = Math.max(Math.min(y + GAP, field.height - HEIGHT), 0);

  return (
    <div className="treemap-tooltip" role="tooltip" style={{ ...across, top, maxWidth: WIDTH }}>
      <Name
        className="tooltip-name"
        text={tile.name ? printable(tile.name) : formats.counted(tile.count ?? 0, 'small item')}
      />
      <PathEnd className="hint" text={tile.name ? parentLabelOf(outerPath) : pathLabelOf(path)} />
      <span className="status-part">
        <Swatch color={scheme.fillOf(rect)} />
        <span>{sizeOfTile(tile, formats)} · <bdi>{scheme.describe(rect)}</bdi></span>
      </span>
    </div>
  );
}
