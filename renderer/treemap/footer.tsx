import { Maximize2, Minimize2 } from 'lucide-react';
import type { ColoringName } from '../../shared/settings';
import { CommandButton, ExportButton } from '../parts/buttons';
import { Choice } from '../parts/choice';
import { Swatch } from '../parts/kinds';
import { escapeZoomsOut } from '../state/escape';
import { useIsTreemapFull } from '../state/full-treemap';
import { setSearch, useSearch } from '../state/search';
import { changeSettings, useSettings } from '../state/settings';
import { COLORINGS, type LegendItem } from './colorings';

const COLORING_LABELS = Object.fromEntries(
  Object.entries(COLORINGS).map(([name, { label }]) => [name, label]),
) as Record<ColoringName, string>;

interface FooterProps {
  legend: LegendItem[];
  /** The area that the tiles were asked for. */
  area: number;
  onSelect(path: string): void;
}

/** As in the panels, a click searches for an item's files, and another click ends that search. */
function Legend({ legend, onSelect }: Omit<FooterProps, 'area'>) {
  const searched = useSearch((search) => search.text);

  function activate({ query, path }: LegendItem): void {
    if (query !== undefined) setSearch(searched === query ? '' : query);
    if (path !== undefined) onSelect(path);
  }

  return (
    <ul className="legend" aria-label="Legend">
      {legend.map((item) => {
        const { label, title, color, query, path } = item;
        const content = (
          <>
            {color && <Swatch color={color} />}
            <bdi>{label}</bdi>
          </>
        );
        return (
          <li key={path ?? title} title={title}>
            {(query ?? path) === undefined ? (
              <span>{content}</span>
            ) : (
              <button
                type="button"
                aria-current={searched === query}
                onClick={() => activate(item)}
              >
                {content}
              </button>
            )}
          </li>
        );
      })}
    </ul>
  );
}

export function Footer({ legend, area, onSelect }: FooterProps) {
  const coloring = useSettings((settings) => settings.treemapColoring);
  const isFull = useIsTreemapFull();

  return (
    <div className="treemap-footer">
      <Choice
        label="Colour by"
        options={COLORING_LABELS}
        value={coloring}
        onChange={(treemapColoring) => changeSettings({ treemapColoring })}
      />
      <Legend legend={legend} onSelect={onSelect} />
      <span className="hint">
        {escapeZoomsOut() ? 'Esc zooms out' : isFull && 'Esc shows the tree'}
      </span>
      <ExportButton subject={{ kind: 'treemap', area }} what="the treemap" />
      <CommandButton
        command="fullTreemap"
        icon={isFull ? Minimize2 : Maximize2}
        aria-pressed={isFull}
      />
    </div>
  );
}
