/** A folder's size at each visit. A click compares with that visit. */
import type { MouseEvent } from 'react';
import type { PastSize } from '../../shared/visits';
import { useFormats, useSettings } from '../state/settings';

interface SizeChartProps {
  name: string;
  /** Oldest first. There are at least two. */
  sizes: PastSize[];
  /** The time of the baseline. */
  chosen: number | null | undefined;
  onChoose(takenAt: number): void;
}

/** The part of the way from the first value to the last. With no way, the middle. */
function shareOf(value: number, first: number, last: number): number {
  return last === first ? 0.5 : (value - first) / (last - first);
}

export function SizeChart({ name, sizes, chosen, onChoose }: SizeChartProps) {
  const formats = useFormats();
  const measure = useSettings((settings) => settings.measure);
  const [first, last] = [sizes[0], sizes[sizes.length - 1]];
  const values = sizes.map((size) => size[measure]);
  const [least, most] = [Math.min(...values), Math.max(...values)];

  const points = sizes.map((size) => ({
    size,
    x: shareOf(size.takenAt, first.takenAt, last.takenAt) * 100,
    y: (1 - shareOf(size[measure], least, most)) * 100,
  }));
  const line = points.map(({ x, y }) => `${x},${y}`).join(' ');

  function chooseNearest({ clientX, currentTarget, target }: MouseEvent): void {
    if (target instanceof HTMLButtonElement) return;

    const { left, width } = currentTarget.getBoundingClientRect();
    const distanceTo = ({ x }: { x: number }): number =>
      Math.abs(((clientX - left) / width) * 100 - x);
    const nearest = points.reduce((best, point) =>
      distanceTo(point) < distanceTo(best) ? point : best,
    );
    onChoose(nearest.size.takenAt);
  }

  return (
    <figure className="size-chart" data-name={name}>
      <figcaption>
        <bdi>{name}</bdi>
        <span>
          {least === most
            ? formats.bytes(most)
            : `${formats.bytes(least)} to ${formats.bytes(most)}`}
        </span>
      </figcaption>
      {/* biome-ignore lint/a11y: the keyboard has the list of baselines for this. */}
      <div className="size-plot" onClick={chooseNearest}>
        <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
          <polyline points={line} />
        </svg>
        {points.map(({ size, x, y }) => {
          const label = `${size.isLowerBound ? 'At least ' : ''}${formats.bytes(size[measure])} on ${formats.fullDate(size.takenAt)}`;
          return (
            <button
              key={size.takenAt}
              type="button"
              className="size-point"
              tabIndex={-1}
              style={{ left: `${x}%`, top: `${y}%` }}
              aria-label={label}
              title={label}
              aria-pressed={size.takenAt === chosen}
              onClick={() => onChoose(size.takenAt)}
            />
          );
        })}
      </div>
      <p>
        <span>{formats.date(first.takenAt)}</span>
        <span>{formats.date(last.takenAt)}</span>
      </p>
    </figure>
  );
}
