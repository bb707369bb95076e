/** A folder's size at each visit, and now. A click compares with that visit. */
import { type MouseEvent, useCallback } from 'react';
import { isLowerBound } from '../../shared/entry';
import type { PastSize } from '../../shared/visits';
import { service } from '../remote/connection';
import { useQuery } from '../remote/use-query';
import { useFormats, useSettings } from '../state/settings';
import { heightsOf } from './chart-scale';

interface SizeChartProps {
  name: string;
  /** The folder's. */
  path: string;
  /** Oldest first. There is at least one. */
  sizes: PastSize[];
  /** The time of the baseline. */
  chosen: number | null | undefined;
  onChoose(takenAt: number): void;
}

/** The part of the way from the first value to the last. With no way, the middle. */
function shareOf(value: number, first: number, last: number): number {
  return last === first ? 0.5 : (value - first) / (last - first);
}

/** The folder's live total, once it has one. */
function useCurrentSize(path: string): PastSize | undefined {
  const entries = useQuery(useCallback(() => service.entries({ paths: [path] }), [path]));
  const entry = entries?.find((one) => one.path === path);
  if (!entry || entry.progress === 'unmeasured') return undefined;

  const { size, allocated } = entry;
  return { takenAt: Date.now(), size, allocated, isLowerBound: isLowerBound(entry) };
}

export function SizeChart({ name, path, sizes: past, chosen, onChoose }: SizeChartProps) {
  const formats = useFormats();
  const measure = useSettings((settings) => settings.measure);
  const current = useCurrentSize(path);
  const sizes = current ? [...past, current] : past;
  const [first, last] = [sizes[0], sizes[sizes.length - 1]];
  const heights = heightsOf(sizes.map((size) => size[measure]));

  const points = sizes.map((size, index) => ({
    size,
    x: shareOf(size.takenAt, first.takenAt, last.takenAt) * 100,
    y: (1 - heights[index]) * 100,
  }));
  const line = points.map(({ x, y }) => `${x},${y}`).join(' ');
  const visitPoints = points.slice(0, past.length);
  const currentPoint = points.at(past.length);

  const [from, to] = [first, last].map(
    (size) => `${size.isLowerBound ? '≥ ' : ''}${formats.bytes(size[measure])}`,
  );

  function chooseNearest({ clientX, currentTarget, target }: MouseEvent): void {
    if (target instanceof HTMLButtonElement) return;

    const { left, width } = currentTarget.getBoundingClientRect();
    const distanceTo = ({ x }: { x: number }): number =>
      Math.abs(((clientX - left) / width) * 100 - x);
    const nearest = visitPoints.reduce((best, point) =>
      distanceTo(point) < distanceTo(best) ? point : best,
    );
    onChoose(nearest.size.takenAt);
  }

  return (
    <figure className="size-chart" data-name={name}>
      <figcaption>
        <bdi>{name}</bdi>
        <span>{from === to ? to : `${from} to ${to}`}</span>
      </figcaption>
      {/* biome-ignore lint/a11y: the keyboard has the list of baselines for this. */}
      <div className="size-plot" onClick={chooseNearest}>
        <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
          <polyline points={line} />
        </svg>
        {visitPoints.map(({ size, x, y }) => {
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
        {currentPoint && (
          <span
            className="size-point current"
            style={{ left: `${currentPoint.x}%`, top: `${currentPoint.y}%` }}
          />
        )}
      </div>
      <p>
        <span>{formats.date(first.takenAt)}</span>
        <span>{current ? 'Now' : formats.date(last.takenAt)}</span>
      </p>
    </figure>
  );
}
