import { printable } from '../../shared/names';
import { SPACE_WORDS, type Unaccounted } from '../../shared/space';
import { Swatch } from '../parts/kinds';
import { Name, PathEnd } from '../parts/name';
import { parentLabelOf, pathLabelOf } from '../parts/parent-label';
import { useUnaccountedWords } from '../parts/unaccounted';
import { useFormats } from '../state/settings';
import type { Scheme } from './colorings';
import type { TileRect } from './layout';
import { sizeOfTile } from './paint';

const WIDTH = 360;
const HEIGHT = 66;
const UNACCOUNTED_HEIGHT = 100;
const GAP = 14;

interface TooltipProps {
  rect: TileRect;
  scheme: Scheme;
  pointer: { x: number; y: number };
  field: { width: number; height: number };
}

function Causes({ unaccounted }: { unaccounted: Unaccounted }) {
  return <span className="hint tooltip-causes">{useUnaccountedWords(unaccounted)}</span>;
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
  const height = tile.unaccounted ? UNACCOUNTED_HEIGHT : HEIGHT;
  const top = Math.max(Math.min(y + GAP, field.height - height), 0);

  if (tile.unaccounted) {
    return (
      <div className="treemap-tooltip" role="tooltip" style={{ ...across, top }}>
        <span className="tooltip-name">
          {SPACE_WORDS.unexplained.label} · {sizeOfTile(tile, formats)}
        </span>
        <Causes unaccounted={tile.unaccounted} />
      </div>
    );
  }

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
